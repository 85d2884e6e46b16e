"""The mathematics of the copula course. Figures are in ``lecture_lib.figures``."""

from ._support import moved
from ._support.accuracy import AccuracyWarning, TiesWarning
from ._support.display import Table
from ._support.inputs import parameter
from ._support.stated import check_stated
from .axioms import CopulaCheck, box_probability, check_copula
from .constructions.from_cdf import FromCdf
from .constructions.khoudraji import Khoudraji
from .constructions.mixture import Mixture
from .constructions.ordinal_sum import OrdinalSum
from .constructions.perturbation import Perturbation
from .copula import Copula
from .data.hurricanes import hurricane_counts
from .data.reading import DroppedRowsWarning, read_pairs
from .decisions.elicitation import Match, feedback, least_informative, match_families
from .decisions.expected_loss import Decision, Option, orange_grower
from .families.archimedean import Archimedean
from .families.archimedean.bb1 import BB1
from .families.archimedean.clayton import Clayton, HeavyRightTail
from .families.archimedean.frank import Frank
from .families.archimedean.gumbel import Gumbel
from .families.archimedean.joe import Joe
from .families.band import GDB
from .families.band.generating_densities import BetaGDB, DiagonalBand, OgiveGDB, PowerGDB, SlopeGDB
from .families.basic import FGM, Comonotone, Countermonotone, Independence
from .families.elliptical import Gaussian, StudentT
from .families.generalized_archimedean import CuadrasAuge, GeneralizedArchimedean, MayorTorrens
from .families.marshall_olkin import MarshallOlkin
from .families.minimum_information import MinimumInformation
from .families.partial_perfect import PartialPerfect, PartialPerfectMax, PartialPerfectPower
from .fitting.counts import fit_counts
from .fitting.estimators import fit, fit_all
from .fitting.goodness import GoodnessOfFit, goodness_of_fit
from .fitting.result import Fit, aic_table
from .joint import Joint, joint_burr, triangular
from .measures.ranks import (
    pseudo_observations,
    sample_blomqvist_beta,
    sample_kendall_tau,
    sample_spearman_rho,
)
from .measures.tails import (
    cumulative_mean,
    cumulative_tau,
    kendall_distribution,
    left_tail,
    right_tail,
    tail_concentration,
)
from .multivariate import (
    sample_archimedean,
    sample_common_factor,
    sample_gaussian,
    sample_student_t,
)

__all__ = [
    "BB1",
    "FGM",
    "GDB",
    "AccuracyWarning",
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
    "DroppedRowsWarning",
    "Fit",
    "Frank",
    "FromCdf",
    "Gaussian",
    "GeneralizedArchimedean",
    "GoodnessOfFit",
    "Gumbel",
    "HeavyRightTail",
    "Independence",
    "Joe",
    "Joint",
    "Khoudraji",
    "MarshallOlkin",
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
    "TiesWarning",
    "aic_table",
    "box_probability",
    "check_copula",
    "check_stated",
    "cumulative_mean",
    "cumulative_tau",
    "feedback",
    "fit",
    "fit_all",
    "fit_counts",
    "goodness_of_fit",
    "hurricane_counts",
    "joint_burr",
    "kendall_distribution",
    "least_informative",
    "left_tail",
    "match_families",
    "orange_grower",
    "parameter",
    "pseudo_observations",
    "read_pairs",
    "right_tail",
    "sample_archimedean",
    "sample_blomqvist_beta",
    "sample_common_factor",
    "sample_gaussian",
    "sample_kendall_tau",
    "sample_spearman_rho",
    "sample_student_t",
    "tail_concentration",
    "triangular",
]

moved.register()
