"""How much input is read before it is refused. docs/formats.md sets these beside the largest real models."""

from sammy_fide.model import sample

MODEL_BYTES = 256 << 20  # on disk, after decompression, and together with its imports
SAMPLE_BYTES = 2 * sample.MOST_CELLS
SAMPLE_LINES = sample.MOST_ROWS
LINE_CHARACTERS = 64 << 20  # in a sample
DEPTH = 2_000  # of a tree or a formula; libxml2 itself stops at 2,048
ATTRIBUTE_DEPTH = 100
IMPORT_DEPTH = 50
VARIABLES = 2_000_000  # declared ones, or features with all imports mounted
ENCODED_VARIABLES = 10 * VARIABLES  # in a Formula that a program hands in, helpers included
EXPANSION = 2_000_000  # names and operators in a rule that is spelt out for a format that lacks its kind
CLONES = 100_000  # features that cardinalities add
CLONED_CONSTRAINTS = 500_000  # names and operators in the constraints that are repeated for clones
REPEATED_VALUES = 1_000_000  # of attributes that a written model repeats, for clones, imports or inheritance
REPEATED_CHARACTERS = 32 << 20  # in those attributes and in repeated descriptions
NAME_CHARACTERS = 100_000  # Python reads no cell of a table that is longer than 131,072
TERMS = 500_000  # in all comparisons of a model, multiplied out
DIGITS = 100  # in the numerator or denominator of a number within a comparison


def too_deep(what: str) -> str:
    return f"{what} is nested deeper than the limit of {DEPTH:,} levels"


def too_large(what: str) -> str:
    return f"{what} is larger than the limit of {MODEL_BYTES >> 20} MiB"


def too_long(name: str) -> str:
    return f'the name "{name[:40]}..." is longer than the limit of {NAME_CHARACTERS:,} characters'


def too_many_rows() -> str:
    return f"the sample is larger than the limit of {SAMPLE_LINES:,} configurations"


def too_many(count: int, what: str) -> str:
    return f"{count:,} {what} are over the limit of {VARIABLES:,}"
