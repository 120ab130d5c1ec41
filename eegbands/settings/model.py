"""Every setting, with its default and its limits."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    InstanceOf,
    PlainSerializer,
    PrivateAttr,
    field_validator,
    model_validator,
)

from eegbands.errors import SettingsError
from eegbands.filters.design import MAX_PASSES, MAX_TAPS, check_window
from eegbands.io.channels.units import parse_unit
from eegbands.io.recording import ReadOptions
from eegbands.settings.bands import (
    Edges,
    IndividualEdges,
    check_parts,
    check_resolvable,
    parse_bands,
    parse_edges,
    preset_values,
)
from eegbands.settings.conditions import check_baseline, condition_texts, parse_condition
from eegbands.settings.name_pattern import check_name_pattern
from eegbands.settings.values import (
    Count,
    Names,
    Number,
    Paths,
    StoredEdges,
    StoredPath,
    keyword,
    montage_file,
    parse_montage,
    parse_regions,
    parse_time_course,
    split_names,
)

AS_RECORDED, AVERAGE, BIPOLAR = "as-recorded", "average", "bipolar"
MAX_BANDS = 100
_LOWEST_USUAL_RATE = 100
_NARROWEST_FIT_HZ = 5


def _condition_name(value: object) -> object:
    """Trigger codes name conditions too, so a whole number counts as text."""
    if isinstance(value, bool) or not isinstance(value, str | int):
        return value
    if not str(value).strip():
        raise SettingsError("baseline is empty. Give the name of a condition, such as rest.")
    return str(value).strip()


class Quality(BaseModel):
    """Limits of the automatic checks. docs/artefacts.md gives the reason for each."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    flat_uv: Number = Field(default=0.2, ge=0)
    flat_seconds: Number = Field(default=0.2, ge=0.05)
    clipped_share: Number = Field(default=0.02, gt=0, le=1)
    jump_ratio: Number = Field(default=8.0, gt=1)
    jump_min_uv: Number = Field(default=25.0, ge=0)
    slow_ratio: Number = Field(default=5.0, gt=1)
    slow_min_uv: Number = Field(default=25.0, ge=0)
    slow_max_uv: Number = Field(default=120.0, gt=0)
    muscle_ratio: Number = Field(default=2.3, gt=1)
    muscle_min_uv: Number = Field(default=3.0, ge=0)
    muscle_max_uv: Number = Field(default=40.0, gt=0)
    steady_muscle_ratio: Number = Field(default=0.8, gt=0)
    large_uv: Number = Field(default=250.0, gt=0)
    noisy_ratio: Number = Field(default=4.0, gt=1)
    spill_share: Number = Field(default=0.25, gt=0)
    min_clean_share: Number = Field(default=0.15, ge=0, le=1)

    @model_validator(mode="after")
    def _floors_lie_under_ceilings(self) -> Self:
        for check in ("slow", "muscle"):
            if getattr(self, f"{check}_min_uv") > getattr(self, f"{check}_max_uv"):
                raise SettingsError(f"quality.{check}_min_uv is above {check}_max_uv. Lower it, or raise the maximum.")
        return self


class Settings(BaseModel):
    """Complete and checked. Build it with `settings.resolve.resolve_settings`, which applies presets and files."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    inputs: Paths = ()
    subjects: Names = ()
    tasks: Names = ()
    metadata: StoredPath | None = None
    name_pattern: Annotated[str, AfterValidator(check_name_pattern)] | None = None
    events: StoredPath | None = None

    channels: Names = ()
    exclude: Names = ()
    sfreq: Number | None = Field(default=None, gt=0)
    unit: str | None = None
    montage: Annotated[str | None, BeforeValidator(parse_montage)] = None  # a cap's name, or a file's absolute path
    regions: Annotated[dict[str, tuple[str, ...]], BeforeValidator(parse_regions)] = {}

    # Without InstanceOf, pydantic would turn an individual band into plain Edges.
    bands: Annotated[dict[str, Annotated[InstanceOf[Edges], PlainSerializer(str)]], BeforeValidator(parse_bands)] = (
        Field(default=parse_bands(preset_values("standard")["bands"]), min_length=1, max_length=MAX_BANDS)
    )
    total: Annotated[StoredEdges, BeforeValidator(lambda value: parse_edges(value, "total"))] = Edges(1.0, 45.0)
    window: Annotated[str, BeforeValidator(check_window)] = "blackman"
    transition: Number = Field(default=1.0, gt=0)
    passes: Count = Field(default=1, ge=1, le=MAX_PASSES)
    edges: Annotated[Literal["half-power", "half-amplitude"], BeforeValidator(keyword)] = "half-power"
    fit_range: Annotated[StoredEdges, BeforeValidator(lambda value: parse_edges(value, "fit_range"))] = Edges(2.0, 40.0)

    reference: str = AS_RECORDED
    conditions: Annotated[tuple[str, ...], BeforeValidator(condition_texts)] = ()
    baseline: Annotated[str | None, BeforeValidator(_condition_name)] = None
    time_course: Annotated[tuple[float, float] | None, BeforeValidator(parse_time_course)] = None  # seconds
    epoch: Number = Field(default=2.0, ge=0.5, le=60)
    per_epoch: bool = False
    spectra: bool = False
    reject: bool = True
    eyes: Annotated[Literal["reject", "correct"], BeforeValidator(keyword)] = "reject"
    interpolate: bool = False
    review: Paths = ()
    quality: Quality = Quality()
    report: bool = True
    viewer: bool = True

    # These change how a study is run, never its results, so they are not stored with them.
    jobs: Count | None = Field(default=None, ge=1, exclude=True)
    scheduler: str | None = Field(default=None, exclude=True)
    force: bool = Field(default=False, exclude=True)

    _notes: tuple[str, ...] = PrivateAttr(default=())

    @field_validator("unit")
    @classmethod
    def _is_a_voltage(cls, unit: str | None) -> str | None:
        if unit is not None and parse_unit(unit) is None:
            raise SettingsError(f"The unit {unit!r} is not a voltage. Use uV, mV, nV or V.")
        return unit

    @field_validator("reference", mode="before")
    @classmethod
    def _standard_reference(cls, value: object) -> object:
        names = split_names(value)
        if not isinstance(names, list) or not names or not all(isinstance(name, str) for name in names):
            raise SettingsError(f"reference is {value!r}. Use as-recorded, average, bipolar, or channels like A1,A2.")
        text = ",".join(names)
        keywords: dict[object, str] = {AS_RECORDED: AS_RECORDED, "recorded": AS_RECORDED, "none": AS_RECORDED}
        keywords |= {AVERAGE: AVERAGE, "avg": AVERAGE, BIPOLAR: BIPOLAR}
        return keywords.get(keyword(text), text)

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        for name, edges in self.bands.items():
            check_resolvable(name, edges, self.transition, self.passes if self.edges == "half-power" else 1)
        check_parts(self.bands)
        if self.total.low < 0.05 or not self.total.low + 1 <= self.total.high < math.inf:
            raise SettingsError("total needs two edges, from 0.05 Hz up and at least 1 Hz apart, such as 1:45.")
        if not self.fit_range.low > 0 or not self.fit_range.low + _NARROWEST_FIT_HZ <= self.fit_range.high < math.inf:
            raise SettingsError(
                f"fit_range needs two edges, above 0 Hz and at least {_NARROWEST_FIT_HZ} Hz apart, such as 2:40."
            )
        least = 4 * (self.sfreq or _LOWEST_USUAL_RATE) * self.passes / (MAX_TAPS - 1)
        if self.transition < least:
            raise SettingsError(
                f"A {self.transition:g} Hz transition needs a kernel past the limit of {MAX_TAPS:,} taps. "
                f"Use a transition of at least {1.05 * least:.2g} Hz."
            )
        if self.sfreq and all(
            (edges.high if edges.high < math.inf else edges.low) >= self.sfreq / 2 for edges in self.bands.values()
        ):
            raise SettingsError(
                f"Every band reaches past the Nyquist frequency of {self.sfreq / 2:g} Hz. Choose lower bands."
            )
        for text in self.conditions:
            parse_condition(text)
        check_baseline(self.baseline, self.conditions)
        return self

    @property
    def uses_iaf(self) -> bool:
        """Whether a band's edges depend on each recording's individual alpha frequency."""
        return any(isinstance(edges, IndividualEdges) for edges in self.bands.values())

    @property
    def reference_channels(self) -> tuple[str, ...]:
        """The channels named by `reference`, if it names any."""
        return () if self.reference in (AS_RECORDED, AVERAGE, BIPOLAR) else tuple(self.reference.split(","))

    @property
    def montage_file(self) -> Path | None:
        """The file of positions that `montage` names, if it names a file and not a cap."""
        return montage_file(self.montage) if self.montage else None

    @property
    def notes(self) -> tuple[str, ...]:
        """What the user should be told about where these settings came from."""
        return self._notes

    def with_notes(self, *notes: str) -> Self:
        """A copy that carries these notes."""
        copy = self.model_copy()
        copy._notes = notes
        return copy

    @property
    def read_options(self) -> ReadOptions:
        """The part that the readers need."""
        return ReadOptions(
            channels=self.channels,
            exclude=self.exclude,
            references=self.reference_channels,
            sfreq=self.sfreq,
            unit=self.unit,
            montage=self.montage,
        )

    def stored(self) -> Mapping[str, Any]:
        """Plain values that read back as the same settings."""
        return self.model_dump(mode="json", exclude_none=True)
