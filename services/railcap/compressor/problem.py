"""The compression problem of one course, as the matrices that the kernels read.

A *mover* is a passage or a visitor: what is in a window or not. It has a *node* for each rigid piece of its
run, and the compression shifts each node in time. A *joint* is a dwell between two nodes. A *handover* is a
turn-round from one of the course's own passages to another.
"""

from typing import NamedTuple

from railcap.railway.arrays import Ints
from railcap.railway.separation import END

# A claim's columns after those of `separation`. OCCUPATION is NONE for the order at a section's end.
MOVER, BEGIN_NODE, END_NODE, OCCUPATION, AT_POINT = range(END + 1, END + 6)

# A mover. PASSAGE is NONE for a visitor.
COUNTS, ENTERS, PASSAGE = range(3)

# A node: its mover, the piece of the train's run, and when that starts to matter to the course
OWNER, PIECE, STARTS = range(3)

# A joint, and the further columns of a handover: the first node of the passage that leaves, and the point
CALL, ARRIVING, LEAVING, ARRIVES, DEPARTS, LEAST, SUCCESSOR, POINT = range(8)

# An edge of the constraint graph: shift[TARGET] ≥ shift[SOURCE] + WEIGHT - PERIODS × period. It comes from
# two claims, and starts at the end or the beginning of the first; or else from the stay at a call,
# and then AT_END marks the edge that keeps the stay from growing.
SOURCE, TARGET, WEIGHT, PERIODS, FIRST_CLAIM, SECOND_CLAIM, AT_END, STAY = range(8)


class Problem(NamedTuple):
    claims: Ints
    movers: Ints
    nodes: Ints
    joints: Ints
    handovers: Ints
