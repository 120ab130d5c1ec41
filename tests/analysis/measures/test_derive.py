from tests.signals import analyze, pink


def test_measures_that_need_absent_channels_bands_or_conditions_have_no_rows():
    table = analyze(pink(6), ["E1"], preset="alpha-beta").measures
    assert set(table.site) == {"E1", "global"}
    assert not {"theta_beta_ratio", "alpha_reactivity", "asymmetry_alpha"} & set(table.measure)
