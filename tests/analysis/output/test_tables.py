import numpy as np
import pandas as pd
import pytest

from eegbands.analysis.output.tables import PER_RECORDING
from tests.signals import analyze, blink, cell, pink, tone


def test_unrejected_power_is_what_a_run_without_rejection_gives():
    signal = pink(1) + blink(11, 2000)
    cleaned, whole = analyze(signal), analyze(signal, reject=False)
    assert cell(cleaned, band="delta", column="unrejected_uv2") == pytest.approx(cell(whole, band="delta"), rel=1e-3)
    assert cell(cleaned, band="delta") < cell(whole, band="delta") / 5


def test_a_bad_channel_is_marked_and_change_is_empty_without_a_baseline():
    result = analyze([tone(10, 20), tone(10, 0)])
    assert [cell(result, channel, column="channel_status") for channel in ("O1", "O2")] == ["used", "bad"]
    assert result.band_power.change_percent.isna().all()


def test_the_table_of_spectra_has_the_density_and_its_line():
    columns, rows = PER_RECORDING["spectra.csv"]
    assert list(rows(analyze(pink(2))._analysis)) == []
    table = pd.DataFrame(
        rows(analyze(pink(2, 1, 240) + tone(10, 20, 240), spectra=True)._analysis), columns=list(columns)
    )
    table = table.set_index("frequency_hz")
    assert table.density_uv2_per_hz.loc[8:12].sum() * 0.5 == pytest.approx(200 + 40 * np.log(12.25 / 7.75), rel=0.03)
    fitted = table.aperiodic_uv2_per_hz.dropna()
    assert (fitted.index[0], fitted.index[-1]) == (2, 40)
    np.testing.assert_allclose(fitted, 40 / fitted.index, rtol=0.08)


def test_a_slow_wave_that_was_left_out_counts_as_blink_as_in_release_1_with_its_kind_beside_it():
    result = analyze(pink(1) + blink(11), per_epoch=True)  # one channel at the back cannot tell what the wave is
    (row,) = result.channels.to_dict("records")
    assert (row["seconds_blink"], row["slow_wave_s"], row["eye_movement_s"], row["movement_s"]) == (2, 2, 0, 0)
    assert sum(value for column, value in row.items() if column.startswith("seconds_")) == pytest.approx(60)
    epochs = result.epochs.query("band == 'alpha'").set_index("onset_s")[["rejected", "reason"]]
    assert epochs.loc[[10, 30]].to_numpy().tolist() == [["blink", "slow_wave"], ["", ""]]
