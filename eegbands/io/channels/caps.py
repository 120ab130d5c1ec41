"""The caps whose channels are numbered, not named, and which of them a recording's labels fit."""

from collections.abc import Sequence

from eegbands.io.channels.labels import numbered_series

_BUNDLE = 32  # BioSemi's electrodes come in bundles A, B, C and on
_BIOSEMI_BUNDLES = {1: "biosemi32", 2: "biosemi64", 4: "biosemi128", 5: "biosemi160", 8: "biosemi256"}
# By number of electrodes: the net without its reference at the vertex, and with it.
_EGI_NETS = {
    32: ("GSN-HydroCel-32",),
    64: ("GSN-HydroCel-64_1.0", "GSN-HydroCel-65_1.0"),
    128: ("GSN-HydroCel-128", "GSN-HydroCel-129"),
    256: ("GSN-HydroCel-256", "GSN-HydroCel-257", "EGI_256"),
}
_MOST_OF_A_CAP = 0.8  # some channels may have been dropped


def fitting_caps(names: Sequence[str]) -> tuple[str, ...]:
    """MNE's caps that these standard names fit, the likeliest first."""
    series = numbered_series(names)
    bundles = [series.get(letter, set()) for letter in "abcdefgh"]
    count = next((n for n, numbers in enumerate(bundles) if len(numbers) < _MOST_OF_A_CAP * _BUNDLE), len(bundles))
    if count in _BIOSEMI_BUNDLES and all(max(numbers) <= _BUNDLE for numbers in bundles[:count]):
        return (_BIOSEMI_BUNDLES[count],)
    net = series.get("e", set())
    for size, caps in _EGI_NETS.items():
        if len(net) >= _MOST_OF_A_CAP * size and max(net) <= size + 1:
            has_vertex = size + 1 in net or any(name.lower() in ("cz", "vref", "vertex reference") for name in names)
            return (*caps[1:], caps[0]) if has_vertex else caps
    return ()


def socket_names(cap: str) -> list[str]:
    """`A1` to `B32`, in order, for those of BioSemi's caps whose electrodes MNE knows only by their 10-20 names."""
    count = {"biosemi16": 16, "biosemi32": 32, "biosemi64": 64}.get(cap, 0)
    return [f"{'AB'[index // _BUNDLE]}{index % _BUNDLE + 1}" for index in range(count)]
