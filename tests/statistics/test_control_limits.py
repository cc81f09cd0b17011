from math import sqrt

import numpy as np
import pytest
from scipy import integrate
from scipy.special import ndtr

from qcstation.statistics.control_limits import D2, D3


@pytest.mark.parametrize("n", range(2, 26))
def test_range_constants_equal_their_integrals(n):
    def moment(power):
        def beyond(width):
            def density(x):
                return n * (ndtr(x + width) - ndtr(x)) ** (n - 1) * np.exp(-x * x / 2)

            within = integrate.fixed_quad(density, -8, 8, n=120)[0] / sqrt(2 * np.pi)
            return power * width ** (power - 1) * (1 - within)

        return integrate.quad(beyond, 0, 14)[0]

    assert D2[n] == pytest.approx(moment(1), abs=1e-6)
    assert D3[n] == pytest.approx(sqrt(moment(2) - moment(1) ** 2), abs=1e-6)
