"""The paper's own method: a day as a min-cost flow, solved by the out-of-kilter algorithm."""
