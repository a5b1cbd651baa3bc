"""A slow, independent calculation: the multivariate normal integral over up to three looks, by adaptive quadrature."""

import math

from scipy.integrate import quad


def first_crossing(information, lower, upper, drift=0.0):
    """The chance of first crossing the upper bound at each look.

    Given the middle of three looks the other two are independent, so each chance is a single integral.
    """

    def below(z):
        return math.erfc(-z / math.sqrt(2)) / 2

    low, high = (
        [bound - drift * math.sqrt(t) for bound, t in zip(side, information, strict=True)] for side in (lower, upper)
    )
    chances = [below(-high[0])]
    for look in range(1, len(information)):
        pivot = look - 1
        rho = [math.sqrt(min(t, information[pivot]) / max(t, information[pivot])) for t in information]
        spread = [math.sqrt(1 - r * r) for r in rho]

        def integrand(z, look=look, rho=rho, spread=spread):
            chance = math.exp(-z * z / 2) / math.sqrt(2 * math.pi) * below((rho[look] * z - high[look]) / spread[look])
            if look == 2:
                chance *= below((high[0] - rho[0] * z) / spread[0]) - below((low[0] - rho[0] * z) / spread[0])
            return chance

        start, end = max(low[pivot], -12), min(high[pivot], 38)
        steps = [(bound / rho[k], spread[k]) for k in range(look + 1) for bound in (low[k], high[k])]
        points = {centre + width * n for centre, width in [*steps, (0, 1)] for n in (-9, -3, 0, 3, 9)}
        inside = [point for point in points if start + 1e-9 < point < end - 1e-9]
        chances.append(quad(integrand, start, end, points=inside or None, epsabs=0, epsrel=1e-12, limit=400)[0])
    return chances
