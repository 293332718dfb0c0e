"""The numbers that tune what all strategies share. Each strategy has a class of its own numbers beside it.

No value here can make a result wrong: tests run with each at an extreme, so that small models take the paths of large
ones. A *tick* is a kernel's unit of counted work, about 2 ns, and a *cell* is one feature in one row.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Params:
    # Simplifying the formula
    simplify_rounds: int = 2  # a third finds next to nothing
    simplify_ticks: int = 60_000_000  # for each technique and round: a few tenths of a second
    many_variables: int = 30_000  # with more, the first round only resolves, after which probing is far cheaper
    backbone_patience: int = 100  # ticks per literal of the formula for one search; Linux's longest takes about 30

    # Repairing given rows
    repair_searches: int = 200  # SAT searches to spend on one invalid row
    tie_searches: int = 16  # further ones, to choose among its equally small repairs

    # The first sample of pairs
    max_groups: int = 150  # the largest at-most-one groups; each two of them are tried as a product
    cells_per_thread: int = 1_000_000  # of the starting rows: a smaller task is over before threads would pay
    rows_per_thread: int = 64  # at least, since threads that open rows at the same time may each open one too many
    many_seeds: int = 8000  # so many starting rows cover most pairs by chance
    random_share: float = 0.6  # of those rows are filled at random; the others stay open for the pairs still missing
    first_queue: int = 256  # pairs; the queue doubles, so that early rows are shaped by few, well-ranked pairs
    max_queue: int = 8192  # above it, keeping the heap in order costs more than it gains
    pairs_per_line: int = 12  # of the pair matrix, in one draw: placing them takes longer than the sweep before it
    pairs_per_slice: int = 4096  # placed between two yields

    # Models whose complete sample would be too large to hold
    tried_cells: int = 200  # pairs of a product that are tried, to estimate how many are feasible
    passing_rows: int = 4000  # that a thread keeps at a time, where rows only serve to show what is feasible
    excerpt_rows: int = 2000  # at least, to choose from and to certify a bound with

    # The first sample at other strengths
    tuple_pool: int = 600_000  # uncovered interactions in one draw, which then lasts for dozens of rows
    offered_per_row: int = 40_000  # interactions of the pool that a row looks at: by then it is full
    rows_per_batch: int = 8  # packed between two passes over the whole pool
    redraw_share: float = 0.1  # of a partial pool is left when it no longer stands for all that is uncovered

    # What the strategies work on
    reduction_ticks: int = 150_000_000  # for rule II of the universe reduction; the strongest literals go first
    max_closure_variables: int = 45_000  # the table of what each literal implies then takes a gigabyte
    max_spawners: int = 60_000  # kept on the board: more than any strategy takes
    max_hard: int = 12_000  # hard interactions kept on the board: as many as any strategy takes
    rare_pool: int = 200_000  # rare tuples of a sample, from which many rounds draw candidates for an exclusive set

    # SAT questions
    max_sat_cells: int = 6_000_000  # demanded interactions times rows in one question: about a gigabyte in CaDiCaL
    max_missing: int = 100_000  # uncovered interactions among which the next to demand are chosen
    least_demand: int = 40  # interactions added for each SAT call; later a tenth of those demanded so far
    rarity_weight: int = 4  # a row of the known sample says more of an interaction than a pinned row that might take it
    ordered_variables: int = 32  # on which free rows are sorted; later ones almost never decide
    literals_per_slice: int = 400_000  # a tenth of a second of adding clauses

    # Sharing out the time
    model_share: float = 0.25  # goes to the model's own bound when rows are kept
    cover_share: float = 0.5  # by when a full cover must fit in `max_size`, or the run turns to covering the most
    hopeless_share: float = 0.05  # the same, once the bound says that no full cover will fit
    patience_seconds: float = 60  # what these are shares of if there is no limit, counted from the last improvement

    # Choosing the rows of a plan that stay
    fresh_share: float = 0.3  # of the time goes to a fresh sample, whose size sets the limit of a plan with retirement
    trial_allowance: float = 0.4  # nominal seconds for one choice of rows at first: enough to settle a small model
    trial_growth: float = 1.6  # of that allowance, after each round that gains nothing
    open_trials: int = 4  # that end undecided, after which a round turns to its next aim
    decided_trials: int = 300  # in a round at most; if there are no more choices than these, all are tried
    random_choices: int = 30  # otherwise so many, each near the best choice
    branching_rows: int = 12  # changed rows among whose repairs one round chooses exactly
    scoring_draw: int = 20_000_000  # interactions times rows on which the rows' uses are compared

    # Covering the most with `max_size` rows
    max_walk_cells: int = 200_000_000  # this and the next keep a walk within a few gigabytes
    max_uncovered: int = 60_000_000
    max_listed: int = 400_000  # with more uncovered tuples in its list, a walk's step takes milliseconds
    fruitless_walks: int = 12  # in a row end the search; on small models, the last gain nearly always comes earlier
    idle_steps_per_cell: int = 40  # without a gain, before a walk starts over
    sweeps_per_walk: int = 20  # the time for a walk on a partial list, which it would otherwise learn by heart

    # Ordering and checking the result
    ordering_draw: int = 60_000  # interactions on which one round of the ordering measures gains
    ordering_incidences: int = 20_000_000  # of those with rows: a round then takes some tenths of a second and 100 MB
    audit_ticks: int = 1_000_000_000  # for refuting what is uncovered: seconds, of which real models need a tiny part
    audit_draw: int = 1_000_000  # uncovered tuples that are taken from one sweep to be refuted
    audit_literals_per_thread: int = 1500  # fewer are counted sooner than a thread has built its solver
    second_opinion_literals: int = 100_000  # this and the next allow a few milliseconds, enough for a dozen features
    second_opinion_ticks: int = 500_000


DEFAULT_PARAMS = Params()
