"""What all Archimedean copulas have in common: a generator and its inverse."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..._support.arrays import Array
from ..._support.inputs import as_floats, as_probabilities
from ...copula import Copula


@dataclass(frozen=True, repr=False)
class ArchimedeanFamily(Copula):
    """C(u, v) = φ⁻¹(φ(u) + φ(v)), for a convex generator φ that falls to φ(1) = 0."""

    _exchangeable = True

    def generator(self, t: ArrayLike) -> Array:
        """The generator φ(t), for t in [0, 1]. It is strict if φ(0) is infinite.

        >>> from lecture_lib import Clayton
        >>> Clayton(1).generator([0, 0.25, 1])
        array([inf,  3.,  0.])
        """
        with np.errstate(all="ignore"):
            return np.asarray(self._generator(as_probabilities("t", t)) + 0.0)[()]

    def generator_inverse(self, s: ArrayLike) -> Array:
        """The t with φ(t) = s, for s ≥ 0. Beyond φ(0) it is 0, which makes it the pseudo-inverse.

        >>> from lecture_lib import Clayton
        >>> Clayton(1).generator_inverse([0, 3, np.inf])
        array([1.  , 0.25, 0.  ])
        """
        s = as_floats("s", s)
        if np.any(s < 0):
            raise ValueError(f"s must be in [0, inf], got {s[s < 0].flat[0]}")
        with np.errstate(all="ignore"):
            return np.asarray(self._generator_inverse(s))[()]

    @abstractmethod
    def _generator(self, t: Array) -> Array: ...

    @abstractmethod
    def _generator_inverse(self, s: Array) -> Array: ...
