"""The mathematics of the copula course. Figures are in ``lecture_lib.figures``."""

from .axioms import CopulaCheck, box_probability, check_copula
from .constructions.from_cdf import FromCdf
from .constructions.mixture import Mixture
from .constructions.ordinal_sum import OrdinalSum
from .constructions.perturbation import Perturbation
from .copula import Copula
from .decision import Decision, Option, orange_grower
from .elicitation import Match, feedback, least_informative, match_families
from .families.archimedean import Archimedean
from .families.band import GDB
from .families.band_families import BetaGDB, DiagonalBand, OgiveGDB, PowerGDB, SlopeGDB
from .families.basic import FGM, Comonotone, Countermonotone, Independence
from .families.bb1 import BB1
from .families.clayton import Clayton, HeavyRightTail
from .families.elliptical import Gaussian, StudentT
from .families.frank import Frank
from .families.generalized_archimedean import CuadrasAuge, GeneralizedArchimedean, MayorTorrens
from .families.gumbel import Gumbel
from .families.minimum_information import MinimumInformation
from .families.partial_perfect import PartialPerfect, PartialPerfectMax, PartialPerfectPower
from .inputs import parameter
from .joint import Joint, triangular
from .ranks import (
    pseudo_observations,
    sample_blomqvist_beta,
    sample_kendall_tau,
    sample_spearman_rho,
)
from .stated import check_stated
from .tables import Table
from .tails import (
    cumulative_mean,
    cumulative_tau,
    kendall_distribution,
    left_tail,
    right_tail,
    tail_concentration,
)

__all__ = [
    "BB1",
    "FGM",
    "GDB",
    "Archimedean",
    "BetaGDB",
    "Clayton",
    "Comonotone",
    "Copula",
    "CopulaCheck",
    "Countermonotone",
    "CuadrasAuge",
    "Decision",
    "DiagonalBand",
    "Frank",
    "FromCdf",
    "Gaussian",
    "GeneralizedArchimedean",
    "Gumbel",
    "HeavyRightTail",
    "Independence",
    "Joint",
    "Match",
    "MayorTorrens",
    "MinimumInformation",
    "Mixture",
    "OgiveGDB",
    "Option",
    "OrdinalSum",
    "PartialPerfect",
    "PartialPerfectMax",
    "PartialPerfectPower",
    "Perturbation",
    "PowerGDB",
    "SlopeGDB",
    "StudentT",
    "Table",
    "box_probability",
    "check_copula",
    "check_stated",
    "cumulative_mean",
    "cumulative_tau",
    "feedback",
    "kendall_distribution",
    "least_informative",
    "left_tail",
    "match_families",
    "orange_grower",
    "parameter",
    "pseudo_observations",
    "right_tail",
    "sample_blomqvist_beta",
    "sample_kendall_tau",
    "sample_spearman_rho",
    "tail_concentration",
    "triangular",
]
