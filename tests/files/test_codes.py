"""Each code's files and objects give the beam that went into them, or say what is open."""

import bz2
import gzip
import io
import json
import re
import zipfile
from pathlib import Path
from types import SimpleNamespace

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import tfs

from symplectic_sym import BeamError, BeamWarning, read
from symplectic_sym.files import limits
from symplectic_sym.files.codes import CODES

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests" / "data" / "files"
BUNCH = np.load(DATA / "bunch.npy")
SIGMA = np.cov(BUNCH.T, bias=True)
X, PX, Y, PY, L, DELTA = BUNCH.T
ELECTRON = 510_998.950_69
pytestmark = pytest.mark.filterwarnings("error::symplectic_sym.BeamWarning")


def assert_beam(found, expected, rtol=1e-12):
    rms = np.sqrt(np.diagonal(expected))
    np.testing.assert_allclose(found / np.outer(rms, rms), expected / np.outer(rms, rms), atol=rtol)


def rows(*columns):
    return "".join(" ".join(map(str, row)) + "\n" for row in np.column_stack(columns))


def saved(save, *arguments, **named):
    save(stream := io.BytesIO(), *arguments, **named)
    stream.seek(0)
    return stream


OWN_COLUMNS = {
    "standard": BUNCH.T,
    "madx": BUNCH.T,
    "xtrack": BUNCH.T,
    "bmad": BUNCH.T,
    "elegant": [X, PX, Y, PY, -L, DELTA],
    "ocelot": [X, PX, Y, PY, -L, DELTA],
    "cheetah": [X, PX, Y, PY, -L, DELTA],
    "pyat": [X, PX, Y, PY, DELTA, -L],
    "impactx": [X, PX, Y, PY, -L, -DELTA],
}


@pytest.mark.parametrize("code", OWN_COLUMNS)
def test_a_code_gives_the_order_and_the_signs_of_bare_numbers(code):
    columns = np.array(OWN_COLUMNS[code])
    matrix = np.cov(columns, bias=True)
    texts = io.StringIO(rows(*columns)), io.StringIO(rows(*matrix))
    for source in (*texts, saved(np.save, columns), saved(np.save, columns.T), columns, matrix):
        beams = read(source, code=code)
        assert_beam(beams.sigma[0], SIGMA)
        assert beams.code == code and beams.labelled


def test_the_manual_has_each_row_of_the_table():
    manual = (ROOT / "docs" / "files.md").read_text(encoding="utf-8")
    for code in CODES.values():
        assert f"| `{code.name}` | {code.columns} |" in manual


def test_a_sign_that_is_unknown_gets_a_warning_only_where_it_matters():
    bend = np.eye(6)
    bend[0, 5] = bend[4, 1] = 2
    shear = np.eye(6)
    shear[5, 4] = 1
    plain = np.diag([1.0, 1, 2, 2, 3, 3])
    assert not read(plain).warnings
    with pytest.warns(BeamWarning, match="the other sign changes.*--code"):
        read(bend @ shear @ plain @ shear.T @ bend.T)
    with pytest.raises(BeamError, match="not one of standard, madx"):
        read(plain, code="mine")
    with pytest.warns(BeamWarning, match="conventions of MAD-X, not of Ocelot"):
        read(ROOT / "examples" / "madx_line.tfs", code="ocelot")


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"x": X, "px": 5e6 * PX, "y": Y, "py": PY}, "slopes are near 1"),
        ({"x": X, "px": PX, "y": Y, "py": PY, "z": L, "pz": 1 + DELTA}, "δ is near 1"),
        ({"x": X, "px": PX, "state": np.arange(24) % 4}, "codes differ"),
    ],
)
def test_numbers_that_cannot_be_what_their_labels_say(columns, message):
    with pytest.warns(BeamWarning, match=message):
        read(columns)


def test_absolute_momenta_are_divided_by_their_mean():
    pz = 7 * (1 + DELTA - DELTA.mean())
    beams = read({"x": X, "px[mc]": 7 * PX, "y": Y, "py[mc]": 7 * PY, "z": L, "pz[mc]": pz})
    assert_beam(beams.sigma[0], SIGMA)
    assert beams.beta_gamma == pytest.approx([7])


def test_madx_track_tables():
    beams = read(DATA / "madx_two_turns")
    assert beams.names[:2] == ("start/turn 0", "mk/turn 1") and beams.positions[1] == 2
    summary = read(DATA / "madx_tracksumm.tfs")
    assert summary.names == ("turn 0", "turn 2") and len(beams.sigma) == 5
    for found in (beams, summary):
        assert_beam(found.sigma[0], SIGMA, 1e-9)
    assert_beam(beams.sigma[-1], summary.sigma[-1])
    lines = (DATA / "madx_two_turns").read_text().splitlines(keepends=True)
    with pytest.raises(BeamError, match="ends after 21 of 24"):
        read(io.StringIO("".join(lines[:-3])))
    with pytest.warns(BeamWarning, match="no particles: 'end'"):
        assert len(read(io.StringIO("".join(lines) + "#segment 6 6 0 7 end\n")).sigma) == 5


def test_xtrack():
    frame = pd.read_csv(DATA / "xtrack_table.csv")
    particles = SimpleNamespace(**frame.to_dict("series") | {"mass0": 938272089.43})
    for source in (DATA / "xtrack_table.csv", frame, frame.to_dict("list"), particles):
        beams = read(source)
        assert_beam(beams.sigma[0], np.cov(BUNCH[4:].T, bias=True), 1e-10)
        assert beams.beta_gamma == pytest.approx([1e9 / 938272089.43])


def test_a_monitor_of_xtrack_gives_a_beam_for_each_turn():
    names = ["x", "px", "y", "py", "zeta", "pzeta"]
    columns = {
        name: np.outer(values, [1, 2, 0]) for name, values in zip(names, BUNCH.T, strict=True)
    }
    turns, ids = np.meshgrid([0, 1, 0], np.arange(24))
    beams = read(
        SimpleNamespace(**columns, at_turn=turns, particle_id=ids, state=0 * ids + [1, 1, 0])
    )
    assert beams.names == ("turn 0", "turn 1")
    assert_beam(beams.sigma[1], 4 * SIGMA)


def test_impactx_without_charge():
    monitor, table = read(DATA / "impactx_no_charge.h5.xz"), read(DATA / "impactx_no_charge.csv")
    assert_beam(monitor.sigma[1], table.sigma[0])
    assert monitor.positions.tolist() == [0, 1] and not monitor.normalised
    # Behind a bend of radius 5 m and length 1 m, more energy means a larger x.
    dispersion = monitor.sigma[1, 0, 5] / monitor.sigma[1, 5, 5]
    assert dispersion == pytest.approx(5 * (1 - np.cos(0.2)), rel=0.3)


def test_one_bunch_as_openpmd_beamphysics_writes_it_for_four_codes():
    pz, weights = 5e6 * (1 + DELTA), np.full(24, 1e-12)
    columns = {"x": X, "px": 5e6 * PX, "y": Y, "py": 5e6 * PY, "pz": pz, "weight": weights}
    group = SimpleNamespace(**columns, status=np.ones(24), mass=ELECTRON)
    sources = [DATA / "beamphysics.h5.xz", DATA / "beamphysics_astra.txt", group]
    sources.append(vars(group) | {"species": "electron", "z": 0 * X, "t": L})
    for beams in map(read, sources):
        momentum = 5e6 / ELECTRON / (1 if beams.normalised else beams.beta_gamma[0])
        scales = np.array([1, momentum] * 2)
        assert_beam(beams.sigma[0], SIGMA[:4, :4] * np.outer(scales, scales), 1e-8)
    # Their length is βc times the time −l / (3e8 m/s), and elegant has slopes.
    scales = np.array([1, 1, 1, 1, 5e6 / np.hypot(5e6, ELECTRON) * 0.299792458 / 0.3, 1])
    for name in ("beamphysics_bmad.txt", "beamphysics_elegant.sdds"):
        assert_beam(read(DATA / name).sigma[0], SIGMA * np.outer(scales, scales), 2e-3)


def test_astra_leaves_out_passive_and_lost_particles():
    table = np.loadtxt(DATA / "beamphysics_astra.txt")
    table[1:5, 9], table[5, 9], table[:, 7] = [-15, -1, 0, 1], 3, -table[:, 7]
    sigma = read(io.StringIO(rows(*table.T))).sigma[0]
    assert_beam(sigma[::2, ::2], np.cov(BUNCH[4:, :4:2].T, bias=True), 1e-10)


def test_bmad_has_a_beam_for_each_bunch():
    state, charge = np.where(np.arange(24) < 4, 5, 1), np.linspace(1, 2, 24)
    expected = np.cov(BUNCH[4:].T, aweights=charge[4:], bias=True)
    start = "BEGIN_BUNCH\n electron\n 1e-9 ! charge_tot\n 0 ! z_center\n 0\n"
    old = "!ASCII::3\n0\n2 ! n_bunch\n24\n"
    old += "".join(f"{start}{rows(k * BUNCH, charge, state, 0 * X)}END_BUNCH\n" for k in (1, 2))
    head = "# species = electron\n#!  index x px y py z pz p0c s_position charge state\n"
    words = np.where(state == 1, "Alive", "Lost_Neg_X")
    new = "".join(
        head + rows(np.arange(24), k * BUNCH, [5e6] * 24, [k] * 24, charge, words) for k in (1, 2)
    )
    for text in (old, new):
        beams = read(io.StringIO(text))
        assert beams.names == ("bunch 1", "bunch 2")
        assert_beam(beams.sigma[1], 4 * expected)
    assert beams.beta_gamma == pytest.approx([5e6 / ELECTRON] * 2) and beams.positions[1] == 2
    with pytest.raises(BeamError, match="before the END_BUNCH"):
        read(io.StringIO(old.removesuffix("END_BUNCH\n")))


def test_pyorbit():
    weights = np.linspace(1, 2, 24)
    head = "% PARTICLE_ATTRIBUTES_CONTROLLERS_NAMES ParticleIdNumber macrosize\n"
    head += "% BUNCH_ATTRIBUTE_DOUBLE mass 4\n%  SYNC_PART_MOMENTUM 0 0 3  px, py, pz in GeV/c\n"
    # β = 3/5, and dE = β pc δ.
    table = rows(X, PX, Y, PY, L, 1.8 * DELTA, np.arange(24), weights)
    beams = read(io.StringIO(head + table))
    assert_beam(beams.sigma[0], np.cov(BUNCH.T, aweights=weights, bias=True))
    assert beams.beta_gamma == [0.75]
    with pytest.warns(BeamWarning, match="dE is no δ"):
        assert read(io.StringIO(rows(BUNCH)), code="pyorbit").sigma.shape == (1, 4, 4)


def test_ocelot():
    fields = {"rparticles": np.array(OWN_COLUMNS["ocelot"]), "q_array": np.full(24, -1e-12)}
    fields |= {"E": 1.25e-9 * ELECTRON, "s": 3.0}
    for source in (saved(np.savez_compressed, **fields), SimpleNamespace(**fields)):
        beams = read(source)
        assert_beam(beams.sigma[0], SIGMA)
        assert beams.beta_gamma == pytest.approx([0.75]) and beams.positions == [3]


def test_cheetah():
    particles = np.column_stack([*OWN_COLUMNS["cheetah"], np.ones(24)])
    survival = np.arange(24) >= 4
    fields = {"particle_charges": np.zeros(24), "relativistic_gamma": 1.25}
    beams = read(SimpleNamespace(particles=particles, survival_probabilities=survival, **fields))
    assert_beam(beams.sigma[0], np.cov(BUNCH[4:].T, bias=True))
    assert beams.beta_gamma == pytest.approx([0.75])


def test_pyat_marks_lost_particles_with_nan():
    columns = np.column_stack([np.full(6, np.nan), np.array(OWN_COLUMNS["pyat"])])
    for source in (io.StringIO("x px y py dp ct\n" + rows(*columns)), saved(np.save, columns)):
        assert_beam(
            read(source, code=None if isinstance(source, io.StringIO) else "pyAT").sigma[0], SIGMA
        )
    with pytest.raises(BeamError, match=r"in each column.*--code"):
        read(columns)


def test_units_in_an_sdds_header():
    units = {"x": "mm", "xp": "mrad", "y": "$gm$rm", "yp": "rad"}
    head = "".join(f'&column name={n}, units="{u}", type=double &end\n' for n, u in units.items())
    text = f"SDDS1\n{head}&data mode=ascii &end\n24\n" + rows(BUNCH[:, :4] * [1e3, 1e3, 1e6, 1])
    assert_beam(read(io.StringIO(text)).sigma[0], SIGMA[:4, :4])
    for name, own, unit in (("x", "s1", "mm"), ("xp", "s2", "mrad"), ("y", "s12", "mm$a2$n")):
        text = re.sub(f'name={name}, units="[^"]*"', f'name={own}, units="{unit}"', text)
    text = text[: text.index("24\n")] + "1\n2 3 1 0\n"
    np.testing.assert_allclose(read(io.StringIO(text)).sigma, [[[4e-6, 1e-6], [1e-6, 9e-6]]])


def test_openpmd_species_that_give_no_beam_do_not_stop_the_rest(tmp_path):
    with h5py.File(path := tmp_path / "species.h5", "w") as file:
        for name, count in (("electron", 24), ("photon", 24), ("positron", 0)):
            group = file.create_group(name)
            group.attrs["speciesType"], group["weight"] = name, np.zeros(count)
            for axis, position, momentum in (("x", X, PX), ("y", Y, PY)):
                group[f"position/{axis}"] = position[:count]
                group[f"momentum/{axis}"] = momentum[:count] * 2.730_924_534e-22  # mc
    with pytest.warns(BeamWarning) as caught:
        beams = read(path)
    assert_beam(beams.sigma[0], SIGMA[:4, :4], 1e-8)
    assert beams.names == ("/electron",) and len(caught) == 2


def test_tables_in_memory_and_in_binary_formats(tmp_path):
    frame = pd.DataFrame({"y/mm": 1e3 * Y, "x": X, "py": PY, "px": PX})
    long = pd.concat([frame] * 700, ignore_index=True)
    book = openpyxl.Workbook()
    book.active.append(["Read the other sheet"])
    sheet = book.create_sheet("bunch")
    for row in (["A title"], [], list(frame), *frame.to_numpy().tolist()):
        sheet.append(row)
    with h5py.File(plain := tmp_path / "plain.h5", "w") as file:
        file["beam/sigma"] = SIGMA[:4, :4]
    masked = np.ma.masked_greater(np.vstack([BUNCH[:, :4], [0, 0, 9, 0]]), 1)
    for source in (
        frame,
        frame.cov(ddof=0),
        frame.cov(ddof=0).iloc[::-1],
        frame.to_records(index=False),
        masked,
        dict(zip(["x", "px", "y", "py"], masked.T, strict=True)),
        saved(frame.to_parquet),
        saved(long.to_parquet),
        saved(frame.cov(ddof=0).iloc[::-1].to_parquet),
        saved(book.save),
        saved(scipy.io.savemat, {"run": {"x": X, "px": PX, "y": Y, "py": PY}}),
        saved(scipy.io.savemat, {"Sigma": np.dstack([SIGMA[:4, :4]] * 4), "R": np.eye(4)}),
        plain,
    ):
        assert_beam(read(source).sigma[0], SIGMA[:4, :4])
    book.create_sheet("errors").append([1, 2])
    with pytest.raises(BeamError, match="choose one of"):
        read(saved(book.save))
    assert_beam(read(saved(book.save), "Bunch").sigma[0], SIGMA[:4, :4])


@pytest.mark.parametrize(
    ("source", "advice"),
    [
        (DATA / "impactx_reduced.txt", "BeamMonitor"),
        (DATA / "beamphysics_gpt.txt", r"px\[mc\]"),
        (DATA / "madx_ptc_twiss.tfs.xz", "PTC_TWISS"),
        (io.StringIO("name,s,x,px,y,py,betx\n" + "a,1,0,0,0,0,1\n" * 9), "holds an orbit"),
        (io.BytesIO((94325877).to_bytes(4, "little") + bytes(9)), "GPT"),
        (object(), "a source is"),
    ],
)
def test_what_holds_no_beam_gets_its_own_advice(source, advice):
    with pytest.raises(BeamError, match=advice):
        read(source)


def test_the_files_that_release_1_wrote():
    for name, emittances in (("release1.json", [1, 5]), ("release1.csv", [1, 5])):
        sigma = read(DATA / name).sigma[0]
        blocks = [np.linalg.det(sigma[k : k + 2, k : k + 2]) ** 0.5 for k in (0, 2)]
        np.testing.assert_allclose(sorted(blocks), emittances, rtol=1e-9)
    stored = json.loads((DATA / "release1.json").read_text())["beams"][0]["sigma"]
    np.testing.assert_array_equal(read(file=DATA / "release1.json").sigma, [stored])
    line = DATA / "release1_line.npz"
    np.testing.assert_array_equal(read(line).sigma, np.load(line)["sigma"])


def test_limits_are_met_from_the_size_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FREE_BYTES", 2**20)
    with pytest.raises(BeamError, match="250 times its size"):
        read(io.BytesIO(gzip.compress(b"0 0\n" * 2**20)))
    monkeypatch.setattr(limits, "WHOLE_BYTES", 100)
    for text in ("1 0\n0 1\n" * 20, json.dumps({"sigma": [[[1, 0], [0, 1]]] * 20})):
        with pytest.raises(BeamError, match="100 bytes"):
            read(io.StringIO(text))
    monkeypatch.setattr(limits, "NUMBERS", 100)
    with zipfile.ZipFile(path := tmp_path / "large.npz", "w") as archive:
        archive.writestr("sigma.npy", bytes(1000))
    with pytest.raises(BeamError, match="800 bytes once unpacked"):
        read(path)


def test_a_labelled_row_is_no_count_of_the_columns():
    assert read(io.StringIO("px,x,name\n0,1,x\n2,0,px\n")).sigma.tolist() == [[[1, 0], [0, 2]]]


@pytest.mark.parametrize("level", [1, 9])
def test_bzip2_of_any_level(level):
    assert read(io.BytesIO(bz2.compress(b"2 0\n0 1\n", level))).sigma.tolist() == [[[2, 0], [0, 1]]]


def test_a_twiss_table_in_memory_keeps_its_names():
    path = Path(__file__).parents[2] / "examples/madx_ring_6d.tfs"
    for index in (None, "NAME"):
        table = tfs.read(path, index=index)
        beams = read(table)
        assert beams.code == "madx" and beams.names[:2] == ("RING$START", "QF")
        np.testing.assert_array_equal(beams.sigma[:, 0, 5], table["SIG16"])


def test_long_records_turns_and_unknown_labels():
    particles = 1e-3 * np.random.default_rng(0).normal(size=(20_000, 4))
    frame = pd.DataFrame(particles, columns=["x", "px", "y", "py"])
    whole, second_turn = (np.cov(each.T, bias=True) for each in (particles, particles[1::2]))

    np.save(records := io.BytesIO(), frame.to_records(index=False))
    records.seek(0)
    np.testing.assert_allclose(read(records).sigma[0], whole)

    turns, ids = np.tile([0, 1], 10_000), np.arange(10_000).repeat(2)
    monitor = read(frame.assign(at_turn=turns, particle_id=ids, state=1))
    assert monitor.names == ("turn 0", "turn 1")
    np.testing.assert_allclose(monitor.sigma[1], second_turn)

    by_code = read(frame.set_axis(list("abcd"), axis=1), code="pyat")
    assert "those of pyAT serve" in by_code.notes[-1]
    np.testing.assert_allclose(by_code.sigma[0], whole)
