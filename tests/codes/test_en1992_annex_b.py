"""Creep and shrinkage against structuralcodes."""

from itertools import product

import pytest
from structuralcodes.codes import ec2_2004 as ec2

from frameplug.codes.en1992_annex_b import creep_coefficient, shrinkage_strain
from frameplug.model.section import Exposure


@pytest.mark.parametrize("cement", "SNR")
def test_creep_and_shrinkage(cement):
    for fck, h0, humidity, (loaded, age) in product(
        (20, 50), (80, 150, 250, 400, 900), (45, 95), ((0.5, 30), (28, 9000))
    ):
        fcm, exposure = fck + 8, Exposure(humidity, cement, 3, loaded, age)
        notional = ec2.phi_0(
            ec2.phi_RH(h0, fcm, humidity, ec2.alpha_1(fcm), ec2.alpha_2(fcm)),
            ec2.beta_fcm(fcm),
            ec2.beta_t0(ec2.t0_adj(loaded, ec2.alpha_cement(cement))),
        )
        creep = notional * ec2.beta_c(loaded, age, ec2.beta_H(h0, fcm, humidity, ec2.alpha_3(fcm)))
        basic = ec2.eps_cd_0(ec2.alpha_ds1(cement), ec2.alpha_ds2(cement), fcm, ec2.beta_RH(humidity))
        shrinkage = ec2.beta_ds(age, 3, h0) * ec2.k_h(h0) * basic + ec2.beta_as(age) * ec2.eps_ca_inf(fck)
        assert creep_coefficient(fck * 1e6, h0 / 1000, exposure) == pytest.approx(creep)
        assert shrinkage_strain(fck * 1e6, h0 / 1000, exposure) == pytest.approx(shrinkage)


def test_weak_concrete_that_is_still_curing_does_not_shrink():
    assert shrinkage_strain(8e6, 0.2, Exposure(50, "N", 7, 1, 3)) == 0
