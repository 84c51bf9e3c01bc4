"""The registers that Python and the kernels share: positions in one int64 array, and their values."""

(
    # The job
    RULE,
    LINE,
    FIRST_OPTION,
    SECOND_OPTION,
    LEFT_ROWS,
    LEFT_WIDTH,
    RIGHT_WIDTH,
    AREA,  # words in each work area
    MEMO_MASK,
    MEMO_SIZE,
    # The collector
    CAPACITY,
    WIDTH,
    TABLE_MASK,
    LOG_CAPACITY,  # not 0: leave the coefficients to Python, and log what each would have received
    ROWS,
    INDEXED,  # rows that the hash table knows
    LOGGED,
    # Where to resume
    PARENT,
    CHILD,
    # Findings
    STATUS,
    CULPRIT,
    WIDEST,
    CHANGED,
    LONGEST,  # the longest string left to trace
    MIXED,  # a term had slots of different spaces
    UNFIT,  # a trace met a string that its identities do not hold for
    KEEP_ORDER,  # do not rotate the strings of the current children
    REGISTERS,
) = range(28)

# Rules, with their options
(
    MULTIPLY,
    COPY,
    TRACE_N,  # first: only strings of this length, or with 0 just their least rotation; second: none is mixed
    TRACE_4,  # likewise
    CHISHOLM,  # first: weight of the terms left alone; second: of the others, negative to symmetrize
    CONTRACT_EPSILONS,  # first: the kind of word
    CONTRACT_STRING,
    ORDER_STRING,
    STRIP_ENDS,  # first: slot << 15 | symbol that replaces it at the left end; second: at the right end
    REVERSE,
    MOVE_GAMMA5,
    TRACE_GAMMA5,  # first: whether the Levi-Civita tensor takes only four-dimensional parts
) = range(12)

# Values of STATUS
DONE, FULL, TOO_NARROW, PAUSED, OVERFLOW, EXPONENT_OVERFLOW, WEIGHT_OVERFLOW, TRIPLE_INDEX = range(8)
MISSING_PART, UNRELATED_SPACES, TWO_SCHEMES = range(8, 11)

# The work areas: five for a rule or for normalising, the key of a term, and a batch of codewords.
KEY_AREA = 5
BATCH_AREA = 6
BATCH_SIZE = 16
WORK_AREAS = BATCH_AREA + BATCH_SIZE
MAX_COEFFICIENT = 1 << 62
