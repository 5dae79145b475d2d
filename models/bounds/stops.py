"""How arrays of stops hold orders' numbers."""

import numpy as np

from mfisp.data.limits import MAX_ORDERS

NONE = -1
STOP = np.min_scalar_type(-MAX_ORDERS)  # the narrowest type for any order's number, and for NONE
