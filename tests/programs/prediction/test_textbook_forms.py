def test_division_restores_the_crossing_waves(helicoid):
    helicoid("mesh --shape 20 100 -o grid.h5")
    helicoid("crossing-waves grid.h5 -o waves.h5")
    helicoid("calc 'where(hypot(x - 50, 3 * y - 30) < 12, nan, a)' waves.h5 -o holed.h5")
    helicoid("pef holed.h5 --shape 3 5 -o pef.h5")
    fill = "pef-fill holed.h5 --filter pef.h5"
    helicoid(f"{fill} --precondition --pad 10 -o filled.h5")
    error = "measure 'misfit(a[isnan(b)], c[isnan(b)])' waves.h5 holed.h5 filled.h5"
    assert float(helicoid(error)) < 0.1
    assert "--precondition" in helicoid(f"{fill} --pad 10 -o bad.h5", fails=True)
    assert "--seed" in helicoid(f"{fill} --precondition --seed 1 -o bad.h5", fails=True)
