"""Names for variables, which are valid in every target language."""

import keyword
import re
from collections.abc import Iterable
from itertools import count

from .operations import FUNCTIONS

# Names that the templates use, or that look like digits.
_OURS = """
xp sqrt where logical_not pi assemble namespace batched bool float tuple l I O
ss_where ss_not fabs compiled
"""
_C_AND_CPP = """
alignas alignof and_eq asm auto bitand bitor case catch char char8_t char16_t char32_t co_await
co_return co_yield compl concept const const_cast consteval constexpr constinit decltype default
delete do double dynamic_cast enum explicit export extern false friend goto inline int long mutable
new noexcept not_eq nullptr operator or_eq private protected public register reinterpret_cast
requires restrict short signed sizeof static static_assert static_cast struct switch template this
thread_local throw true typedef typeid typename typeof union unsigned using virtual void volatile
wchar_t xor xor_eq
errno i386 linux math_errhandling unix INFINITY MAXFLOAT NAN NULL SNAN
"""
NO_FUNCTION = {*keyword.kwlist, *_OURS.split(), *_C_AND_CPP.split()}
_NO_VARIABLE = {*NO_FUNCTION, *FUNCTIONS}
_MACRO = re.compile(r"(M|FP|HUGE|MATH|SS)_|_[A-Z_]")  # whole families, such as M_PI and M_PI_2


class Names:
    """The names of one function."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = {*_NO_VARIABLE, *taken}

    def fresh(self, wanted: str) -> str:
        wanted = wanted if wanted.isascii() else "value"
        wanted = f"v{wanted}" if _MACRO.match(wanted) else wanted
        candidates = (f"{wanted}_{k}" if k > 1 else wanted for k in count(1))
        name = next(each for each in candidates if each not in self._taken)
        self._taken.add(name)
        return name
