"""A synthetic trial of 90 subjects, made by whole-number arithmetic so that R can make the same one.

In R, with `i <- 1:90` and `draw <- function(k, m) ((i * i * k + i * 7919 + k * k) %% 10007) %% m`, the lines below
carry over as they stand. Stored values are from R 4.2.2 with survival 3.5-3.
"""

import numpy as np

SUBJECTS = 90


def draw(k, m):
    i = np.arange(1, SUBJECTS + 1)
    return (i * i * k + i * 7919 + k * k) % 10007 % m


ARM = draw(101, 3)
IN_A = ARM == 1
AGE = 40 + draw(211, 35)
SITE = draw(307, 4)
REGION = draw(401, 3)
SCORE = draw(503, 200) / 10 + 3 * ARM + AGE / 5 + SITE
TIME = draw(601, 15) + 3 * IN_A
EVENT = draw(701, 100) < 20 + AGE - 10 * IN_A

ADJUSTED = {"covariates": {"age": AGE}, "factors": {"site": SITE}}
