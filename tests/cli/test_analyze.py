"""`symplectic-sym analyze`, against the inputs and outputs of MAD-X and ImpactX."""

import csv
import io
import json
import lzma
import os
import re
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
import tfs
from typer.testing import CliRunner

from symplectic_sym.cli import app

EXAMPLES = Path(__file__).parents[2] / "examples"
LINE = EXAMPLES / "madx_line.tfs"
DATA = Path(__file__).parents[1] / "data" / "files"
EXPECTED = json.loads((DATA / "expected.json").read_text())
COMMAND = [sys.executable, "-c", "from symplectic_sym.cli import main; main()", "analyze"]


def run(*arguments, text=None):
    arguments = ["analyze", *map(str, arguments)]
    return CliRunner().invoke(app, arguments, input=text, catch_exceptions=False)


def report(*arguments, text=None):
    result = run(*arguments, "--json", text=text)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout, parse_constant=pytest.fail)


def field(document, name):
    return np.array([beam[name] for beam in document["beams"]], float)


def test_a_line_is_analysed_in_the_planes_that_it_fills():
    document, table = report(LINE), tfs.read(LINE)
    assert document["planes"] == ["x", "y"] and "singular as 6×6" in document["notes"][0]
    assert [beam["name"] for beam in document["beams"]] == list(table["NAME"])
    np.testing.assert_allclose(field(document, "emittances"), [[4e-6, 1e-6]] * 21, rtol=1e-13)
    for name, column in (("beta", "BETA"), ("alpha", "ALFA"), ("gamma", "GAMA")):
        expected = table[[f"{column}{plane}{mode}" for plane in "12" for mode in "12"]]
        np.testing.assert_allclose(field(document, name).reshape(-1, 4), expected, atol=1e-10)
    coupling = field(document, "coupling")
    assert coupling[0] < 1e-14 and coupling[-1] > 0.01


def test_a_table_of_ten_digits(tmp_path):
    def rounded(cell):
        return f"{float(cell):.10g}" if cell[-4:-2] in ("e+", "e-") else cell

    for source, expected in ((LINE, [4, 1]), (EXAMPLES / "madx_ring_6d.tfs", [4, 1, 10])):
        lines = (" ".join(map(rounded, line.split())) for line in source.read_text().splitlines())
        found = field(report("-", text="\n".join(lines)), "emittances")
        np.testing.assert_allclose(found * 1e6, [expected] * len(found), rtol=1e-7)


def test_particles():
    document = report(EXAMPLES / "impactx_particles.csv")
    assert document["kind"] == "geometric"
    normalised = [1.912113376298956e-06, 3.858877269974631e-06, 7.875224044127916e-06]
    found = np.sort(field(document, "emittances")[0])
    np.testing.assert_allclose(found * 196.69257606944055, normalised, rtol=1e-13)
    projected = [3.791297797696472e-08, 1.2493091170459702e-08, 2.093723807783522e-08]
    np.testing.assert_allclose(field(document, "projected")[0], projected, rtol=1e-12)


def test_rows_that_fill_different_planes():
    document = report(EXAMPLES / "xtrack_ring.json")
    np.testing.assert_allclose(field(document, "emittances") * 1e6, [[4, 1, 0], [4, 1, 10]])
    beta = document["beams"][0]["beta"]
    assert beta[0][0] == pytest.approx(20.85204681049007) and beta[2][2] is None


@pytest.mark.parametrize(("text", "expected"), [("4 2\n2 1", [0]), ("0 0\n0 0", [0])])
def test_a_singular_beam_has_emittances_but_no_optics(text, expected):
    document = report("-", text=text)
    assert document["beams"][0]["emittances"] == expected
    assert document["beams"][0]["beta"] == [[None]] and "singular" in document["notes"][0]


def test_a_bunch_of_no_length_keeps_its_emittances_behind_a_bend():
    bend = np.eye(6)
    bend[0, 5], bend[4, 1] = 2, 2
    before = np.diag([4.0, 4, 1, 1, 0, 9])
    text = json.dumps([before.tolist(), (bend @ before @ bend.T).tolist()])
    found = field(report("-", text=text), "emittances")
    np.testing.assert_allclose(found, [[4, 1, 0]] * 2, atol=1e-12)


def test_normalised_emittances_are_called_so(tmp_path):
    with h5py.File(path := tmp_path / "beam.h5", "w") as file:
        file.attrs["speciesType"] = "electron"
        for axis in "xy":
            file[f"position/{axis}"] = [1e-3, -1e-3, 1e-3, -1e-3]
            file[f"momentum/{axis}"] = 2.7309245e-22 * np.array([2, 2, -2, -2])  # mc
    document = report(path)
    assert document["kind"] == "normalised" and "normalised emittances" in run(path).stdout
    np.testing.assert_allclose(field(document, "projected"), 2e-3, rtol=1e-7)


def test_the_table():
    lines = run(LINE).stdout.splitlines()
    assert "21 beams, 4×4, geometric" in lines[0]
    first = next(line for line in lines if "TL$START" in line)
    assert [float(cell) for cell in first.split()[2:]] == [0, 4e-6, 1e-6, 4e-6, 1e-6]
    single = run(LINE, "--row", "tl$start").stdout
    x = next(line for line in single.splitlines() if line.startswith("x "))
    assert [float(cell) for cell in x.split()[1:]] == [4e-6, 4e-6, 5, -0.5, 0.25]


def test_options_that_choose():
    assert field(report(LINE, "--row", "-1"), "row").tolist() == [21]
    assert report(EXAMPLES / "xtrack_ring.json", "--key", "6d", "--transverse")["planes"] == [*"xy"]
    text = "4 0 0 0\n0 9 0 0\n0 0 1 0\n0 0 0 1"
    found = field(report("-", "--ordering", "xxpp", text=text), "emittances")
    np.testing.assert_allclose(found, [[2, 3]])


def test_many_modes():
    text = str(np.diag(np.repeat([1, 2, 3, 4], 2)))
    np.testing.assert_allclose(field(report("-", text=text), "emittances"), [[1, 2, 3, 4]])
    assert "4.00000e+00" in run("-", text=text).stdout


def test_names_stay_text_in_csv_and_on_the_screen():
    risky = ["=1+1", "@A", "-Q", "+Q", "1E5", "007", "OCT1", "1/2", "TRUE"]
    plain = ["QF", 'a,"b"', "4d"]
    text = json.dumps([{"name": name, "sigma": [[4, 0], [0, 1]]} for name in risky + plain])
    rows = list(csv.DictReader(io.StringIO(run("-", "--csv", text=text).stdout)))
    assert [row["name"] for row in rows] == [f"'{name}" for name in risky] + plain
    assert (float(rows[0]["emittance_1"]), float(rows[0]["beta_x_1"])) == pytest.approx((2, 2))
    screen = run("-", text=text.replace("QF", r"[red]\u001b[2J")).stdout
    assert r"[red]\x1b[2J" in screen
    table = run("-", "--csv", text=text.replace("QF", r"\t=Q\n\u001b\u009b\u202e")).stdout
    assert table.replace("\n", "").isprintable() and len(table.splitlines()) == len(rows) + 1


def test_uncertainties(tmp_path):
    beam, errors = tmp_path / "beam.txt", tmp_path / "errors.txt"
    np.savetxt(beam, np.diag([8, 2, 1, 1]))
    np.savetxt(errors, np.diag([0.08, 0, 0, 0.04]))
    # ε = √(Σ₁₁ Σ₂₂) has half the relative error of one factor.
    np.testing.assert_allclose(field(report(beam, "--uncertainty", errors), "errors"), [[0.02] * 2])
    result = run(beam, "--uncertainty", errors)
    assert "4.00000e+00 ± 2.0e-02" in result.stdout and not result.stderr

    np.savetxt(beam, np.diag([1.001, 1, 1, 1]))
    result = run(beam, "--uncertainty", errors)
    assert result.exit_code == 0 and result.stderr.startswith(f"warning: {beam}: two emittances")
    assert len(result.stderr.splitlines()) == 1


@pytest.mark.parametrize(
    ("arguments", "text", "code", "message"),
    [
        (["-", "--row", "2"], "1 0\n0 1\n1 2\n2 1", 1, "standard input: row 2: "),
        (["-"], "1.0000 0.5010\n0.5000 1.0000", 1, "differ by 0.001 of √(Σᵢᵢ Σⱼⱼ), beyond --tol"),
        ([DATA / "last_digit_differs.txt", "--tolerance", "1e-6"], None, 1, "--tolerance 1e-06"),
        ([LINE, "--tolerance", "nan"], None, 2, "from 0 to below 1"),
        ([LINE, "--code", "mine"], None, 2, "not one of"),
        (["-"], "1 0.5\n0 1", 1, "symmetric"),
        (["-"], str(np.diag([1, 1, 1, 1, -1, 0])), 1, "standard input: "),
        (["-"], "1 0\n0 x", 3, "line 2: column 2"),
        (["absent.txt"], None, 3, "absent.txt: No such file"),
        ([EXAMPLES], None, 3, "directory"),
        ([LINE, "--json", "--csv"], None, 2, "one of"),
        ([LINE, "--row", "22"], None, 2, "no row '22'"),
        ([LINE, "--ordering", "xxpp"], None, 2, "names its coordinates"),
        ([LINE, "--uncertainty", "-"], "1 0\n0 1", 3, "do not fit"),
        ([LINE, "--uncertainty", "-"], str(-np.eye(4)), 3, "(1, 1) is negative"),
        ([LINE, "--uncertainty", "-"], str(np.tri(4)), 3, "(1, 2) differs"),
    ],
)
def test_failures_are_one_line_and_a_code(arguments, text, code, message):
    result = run(*arguments, text=text)
    assert (result.exit_code, result.stdout) == (code, "")
    assert message in result.stderr and len(result.stderr.splitlines()) == 1


def test_a_missing_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pysdds", None)
    result = run("-", text="SDDS1\n")
    assert result.exit_code == 4 and "symplectic-sym[files]" in result.stderr


def test_a_pipe_into_a_console_without_greek():
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    output = subprocess.check_output([*COMMAND, "-"], input=b"4 0\n0 1\n", env=environment)
    assert b"2.00000e+00" in output


def test_a_long_read_shows_progress_on_a_terminal_only(tmp_path):
    pty = pytest.importorskip("pty")
    np.save(path := tmp_path / "many.npy", np.random.default_rng(0).normal(0, 1e-3, (600_000, 2)))
    screen, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm"}
    output = subprocess.check_output([*COMMAND, path], stderr=terminal, env=environment)
    os.close(terminal)
    assert b"Reading" in os.read(screen, 4096) and b"600,000 particles" in output
    os.close(screen)
    assert run(path).stderr == ""


@pytest.mark.parametrize("name", EXPECTED)
def test_files_as_people_and_codes_write_them(name):
    expected = EXPECTED[name]
    result = run(DATA / name, "--json")
    if name.startswith("madx_ptc"):
        assert result.exit_code == 3 and "PTC" in result.stderr
        return
    document = json.loads(result.stdout)
    last = document["beams"][-1]
    for key in expected.keys() & {"emittances", "normalised_emittances"}:
        np.testing.assert_allclose(sorted(last[key])[::-1], expected[key], expected["rtol"])
    doubt = expected.get("must_say", expected.get("or_says"))
    assert re.search(doubt, result.stderr) if doubt else not document["warnings"]
    if "beams" in expected:
        assert len(document["beams"]) == expected["beams"]
    if "code" in expected:
        named = report(DATA / name, "--code", expected["code"])
        assert named["beams"] == document["beams"] and not named["warnings"]


def test_following_the_modes_through_a_solenoid_gives_the_optics_of_madx(tmp_path):
    path = tmp_path / "solenoid.tfs"
    path.write_bytes(lzma.decompress((DATA / "madx_solenoid.tfs.xz").read_bytes()))
    table, document = tfs.read(path), report(path, "--follow")
    assert "row 13" in report(path)["warnings"][0] and not document["warnings"]
    share = 1 / (1 + table.R11 * table.R22 - table.R12 * table.R21)  # of a mode in its first plane
    share[18:] = 1 - share[18:]  # MAD-X has flipped to the other branch of Edwards and Teng
    found = field(document, "beta").diagonal(axis1=1, axis2=2)
    np.testing.assert_allclose(found.T, [share * table.BETX, share * table.BETY], rtol=1e-6)
    assert report(path, "--follow", "--row", "15")["beams"] == document["beams"][14:15]
    np.testing.assert_allclose(field(document, "beta_gamma"), table.PC / table.MASS)


def test_the_dispersion_and_the_optics_without_it():
    plain = np.diag([8.0, 2, 3, 3, 5, 0.25])
    bend = np.eye(6)
    bend[0, 5], bend[1, 5], bend[4, 0], bend[4, 1] = 2, 3, -3, 2
    text = json.dumps((bend @ plain @ bend.T).tolist())
    (beam,) = report("-", "--code", "madx", text=text)["beams"]
    np.testing.assert_allclose(beam["dispersion"], [2, 3, 0, 0], atol=1e-14)
    np.testing.assert_allclose(beam["edwards_teng_beta"], [2, 1])
    (row,) = csv.DictReader(io.StringIO(run("-", "--csv", text=text).stdout))
    assert None not in row and float(row["dispersion_px"]) == pytest.approx(3)
    assert "sixth coordinate" in run("-", text=text).stdout


def test_a_bad_row_does_not_hide_the_others():
    text = "4 0\n0 1\n1 2\n2 1\n1 nan\n0 1\n9 0\n0 1\n"
    screen, table, document = (run("-", *how, text=text) for how in ([], ["--csv"], ["--json"]))
    for result in (screen, table, document):
        assert result.exit_code == 1 and re.findall(r"error: .*row (\d)", result.stderr) == [*"23"]
    assert screen.stdout.count("no beam") == 4 and "3.00000e+00" in screen.stdout
    beams = json.loads(document.stdout)["beams"]
    assert [beam["emittances"] for beam in beams] == [[2], [None], [None], [3]]
    assert beams[0]["error"] is None and "indefinite" in beams[1]["error"]
    assert "not finite" in list(csv.DictReader(io.StringIO(table.stdout)))[2]["error"]


def test_a_tolerance_admits_a_defect(tmp_path):
    np.savetxt(errors := tmp_path / "errors.txt", np.full((2, 2), 1e-3))
    skewed = "1.0000 0.5010\n0.4990 1.0000"
    assert run("-", "--tolerance", "0.01", "--uncertainty", errors, text=skewed).exit_code == 0
    (beam,) = report("-", "--tolerance", "0.01", text=skewed)["beams"]
    assert beam["emittances"] == [pytest.approx(0.75**0.5)]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no full device")
@pytest.mark.parametrize("options", [["--json"], [], ["--help"]])
def test_a_full_disk_or_a_closed_pipe_is_one_line(options):
    reading, writing = os.pipe()
    os.close(reading)
    with Path("/dev/full").open("wb") as full, os.fdopen(writing, "wb") as closed:
        out = closed if options else full
        result = subprocess.run([*COMMAND, LINE, *options], stdout=out, stderr=subprocess.PIPE)
    assert result.returncode == 3
    assert re.fullmatch(rb"error: standard output: (No space left|Broken pipe).*\n", result.stderr)


def test_the_version_names_the_engine():
    pattern = r"symplectic-sym \d\S+, (NumPy engine|compiled engine, \w+)\n"
    assert re.fullmatch(pattern, CliRunner().invoke(app, ["--version"]).stdout)


@pytest.mark.parametrize("tolerance", ["2", "1", "-1"])
def test_a_tolerance_out_of_range_is_wrong_usage(tolerance):
    result = run("-", "--tolerance", tolerance, text="1 0\n0 1")
    assert result.exit_code == 2 and "--tolerance must be from 0 to below 1" in result.stderr


def test_a_warning_names_its_row(tmp_path):
    round_and_coupled = [[5, 0, 4, 0], [0, 5, 0, -4], [4, 0, 5, 0], [0, -4, 0, 5]]
    np.save(path := tmp_path / "line.npy", [np.diag([1, 1, 0, 0]), *[round_and_coupled] * 2])
    (warning,) = report(path)["warnings"]
    assert warning.startswith(f"{path}: row 2: two emittances are equal") and "index" not in warning


def test_the_tables_of_a_ring_agree_with_its_json():
    path = Path(__file__).parents[2] / "examples/madx_ring_6d.tfs"
    first = report(path)["beams"][0]
    rows = [line.split()[3:] for line in run(path).stdout.splitlines() if "RING$START" in line]
    *_, normalised, dispersive = ([*map(float, row)] for row in rows)
    optics = np.transpose([first["edwards_teng_beta"], first["edwards_teng_alpha"]]).flat
    np.testing.assert_allclose(dispersive, [*first["dispersion"], *optics], 1e-4)
    np.testing.assert_allclose(normalised[1:], first["normalised_emittances"], 1e-5)
