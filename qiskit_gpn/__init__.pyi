from .core.network import ParityNetwork as ParityNetwork
from .core.signal.result import ExpectedSignal as ExpectedSignal
from .core.timeline import ExpectedError as ExpectedError
from .core.work.budget import SearchBudgetError as SearchBudgetError
from .drawing.device import draw_on_device as draw_on_device
from .drawing.network import draw_network as draw_network
from .equivalence.verdict import Equivalence as Equivalence
from .equivalence.verify import verify_equivalence as verify_equivalence
from .fitting.fit import fit_to_device as fit_to_device
from .fitting.result import Fit as Fit
from .planning.expected_error import expected_error as expected_error
from .planning.report import Report as Report
from .planning.synthesize import synthesize as synthesize
from .qaoa import qaoa_circuit as qaoa_circuit
from .qaoa_signal import expected_signal as expected_signal
from .synthesis.graphs.bounds import lower_bound as lower_bound
from .synthesis.graphs.projective_plane import projective_plane_graph as projective_plane_graph
from .synthesis.orderings.betweenness import betweenness_graph as betweenness_graph
from .synthesis.orderings.definition import (
    is_perfect_cancellation_ordering as is_perfect_cancellation_ordering,
)
from .synthesis.orderings.fill import fill_edges as fill_edges
from .synthesis.orderings.recognition import (
    perfect_cancellation_ordering as perfect_cancellation_ordering,
)
from .transpiler.preset import generate_pass_manager as generate_pass_manager
from .transpiler.synthesis import GraphicParitySynthesis as GraphicParitySynthesis

__version__: str
