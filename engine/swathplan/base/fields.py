"""The declaration of every column that a result table can have.

Writers, table views and the inspector all read FIELDS, so a column is declared here and nowhere else.
"""

from typing import Literal, NamedTuple


class Field(NamedTuple):
    """How one column is titled, explained and written.

    Attributes:
        title: A noun phrase, without the unit.
        kind: The type of its values.
        decimals: The precision of a number in files.
        help: A definition, which is shown as a tool tip.
        unit: The unit, or the time scale.
        short_name: Its name in a shapefile, which allows ten letters. Without one, its name is cut.
        shown_decimals: The precision on the screen, if that is less than in files.
    """

    title: str
    kind: Literal["text", "number", "time", "flag"]
    decimals: int
    help: str
    unit: str = ""
    short_name: str = ""
    shown_decimals: int | None = None

    @property
    def label(self) -> str:
        """The title with the unit, as it heads a column."""
        return f"{self.title} ({self.unit})" if self.unit else self.title

    def with_unit(self, text: str) -> str:
        """Put the unit after a value's text, with a space except for degrees and per cent."""
        return text + self.unit if self.unit in ("", "°", "%") else f"{text} {self.unit}"


# Every column by its name, which is its head in CSV and its key in JSON.
FIELDS = {
    # Accesses
    "satellite": Field("Satellite", "text", 0, "The satellite's name"),
    "mode": Field("Mode", "text", 0, "The radar mode"),
    "target": Field("Target", "text", 0, "The target's name"),
    "revolution": Field(
        "Revolution", "number", 0, "The absolute orbit number, counted from one ascending node to the next"
    ),
    "relative_orbit": Field(
        "Track",
        "number",
        0,
        "The relative orbit number in the repeat cycle, where the operator's numbering is known",
        short_name="track",
    ),
    "direction": Field("Direction", "text", 0, "Ascending is northbound. An equatorial orbit has neither"),
    "side": Field("Look side", "text", 0, "The side of the track that the target lies on"),
    "time_utc": Field("Image time", "time", 3, "Zero Doppler for a point; the middle of the access for an area", "UTC"),
    "time_local": Field("Local time", "text", 0, "The image time in the chosen time zone"),
    "start_utc": Field("Start", "time", 3, "The first touch of the swath, or the start of a contact", "UTC"),
    "end_utc": Field("End", "time", 3, "The last touch of the swath, or the end of a contact", "UTC"),
    "incidence_deg": Field(
        "Incidence angle",
        "number",
        4,
        "Angle between the line of sight and the ellipsoid's normal at the target",
        "°",
        short_name="incid_deg",
        shown_decimals=2,
    ),
    "look_deg": Field(
        "Look angle",
        "number",
        4,
        "Off-nadir angle: between the line of sight and the geocentric nadir, at the satellite",
        "°",
        shown_decimals=2,
    ),
    "slant_range_km": Field(
        "Slant range", "number", 3, "Distance from the satellite to the target", "km", short_name="range_km"
    ),
    "azimuth_deg": Field(
        "Azimuth",
        "number",
        4,
        "Direction from the target to the satellite, clockwise from north",
        "°",
        short_name="azim_deg",
        shown_decimals=2,
    ),
    "heading_deg": Field(
        "Heading",
        "number",
        4,
        "Direction of the Earth-fixed ground track, clockwise from north",
        "°",
        short_name="head_deg",
        shown_decimals=2,
    ),
    "node_time_utc": Field(
        "Node time", "time", 3, "Time of the ascending node that starts the revolution", "UTC", short_name="node_utc"
    ),
    "node_longitude_deg": Field(
        "Node longitude",
        "number",
        4,
        "East longitude of the ascending node, from −180 to 180",
        "°",
        short_name="node_deg",
        shown_decimals=2,
    ),
    "since_node_s": Field(
        "Time since node",
        "number",
        3,
        "Time from the ascending node to the image time",
        "s",
        short_name="since_node",
        shown_decimals=1,
    ),
    "beam": Field("Beam", "number", 0, "For a mode with a list of beams, the one used, counted from 1"),
    "covered_pct": Field(
        "Coverage",
        "number",
        2,
        "Share of the target that is imaged; a steered mode takes one swath a pass",
        "%",
        short_name="cover_pct",
        shown_decimals=1,
    ),
    "reachable_pct": Field(
        "Accessible share",
        "number",
        2,
        "Share of the target within the mode's field of regard",
        "%",
        short_name="reach_pct",
        shown_decimals=1,
    ),
    "sunlit": Field("Satellite sunlit", "flag", 0, "Whether the satellite is in sunlight at the image time"),
    "orbit_age_days": Field(
        "Orbit age",
        "number",
        2,
        "Days between the orbit's epoch and the image time",
        "days",
        short_name="age_days",
        shown_decimals=1,
    ),
    "notes": Field("Notes", "text", 0, "What makes this row less certain, or incomplete"),
    "planned": Field(
        "Operator's plan", "text", 0, "Whether the operator's plan has an image of it; empty where none says"
    ),
    "datatake": Field("Datatake", "text", 0, "The operator's mode, polarisation and number for that image"),
    "time_error_s": Field(
        "Time error",
        "number",
        3,
        "The real time lies within this many seconds, 19 times in 20",
        "s",
        short_name="time_err_s",
    ),
    "numbering": Field("Numbering", "text", 0, "Whose count the revolution is: operator, elements, user or design"),
    "edge_margin_km": Field(
        "Edge margin",
        "number",
        2,
        "From a point to the nearer edge of the swath, on the ground",
        "km",
        short_name="edge_km",
        shown_decimals=1,
    ),
    "sub_swath": Field("Sub-swath", "text", 0, "For a point in Sentinel-1's IW mode: IW1, IW2 or IW3"),
    "burst_id": Field("Burst", "number", 0, "ESA's number for the IW burst that holds the point"),
    "frame": Field("Frame or row", "number", 0, "For a point: NISAR's frame, or Landsat's WRS-2 row"),
    "sun_elevation_deg": Field(
        "Sun elevation",
        "number",
        2,
        "Angle of the Sun above the target's horizon, with no refraction",
        "°",
        short_name="sun_el_deg",
    ),
    "height_m": Field("Height", "number", 1, "Height above the ellipsoid", "m"),
    "local_incidence_deg": Field(
        "Local incidence angle",
        "number",
        2,
        "The angle between the line of sight and the normal of the slope",
        "°",
        short_name="loc_inc",
        shown_decimals=1,
    ),
    "terrain": Field("Terrain", "text", 0, "Whether the ground at a point is clear, in layover or in radar shadow"),
    "layover_pct": Field(
        "Layover",
        "number",
        2,
        "The share of the covered ground that is lit, but has the range of other lit ground",
        "%",
        short_name="layover",
        shown_decimals=1,
    ),
    "shadow_pct": Field(
        "Shadow", "number", 2, "The share of the covered ground that the radar cannot see", "%", shown_decimals=1
    ),
    "clear_pct": Field(
        "Clear ground",
        "number",
        2,
        "The share of the covered ground that is known to be in neither layover nor shadow",
        "%",
        shown_decimals=1,
    ),
    "acquired": Field("Acquired", "text", 0, "Whether a catalogue has a scene of it; empty where that is unknown"),
    "scene": Field("Scene", "text", 0, "The catalogue's name for the scene"),
    "polarisation": Field("Polarisation", "text", 0, "That of the scene, or of the planned datatake", short_name="pol"),
    "scene_url": Field("Link", "text", 0, "Where the scene is found"),
    "history": Field("Past cycles", "text", 0, "How often this satellite imaged the target on this track before"),
    "what": Field("Change", "text", 0, "What happened to the access: added, moved, dropped, or only another status"),
    "moved_s": Field("Moved by", "number", 1, "The new image time less the earlier one", "s"),
    "earlier_status": Field("Earlier status", "text", 0, "The status before the project was brought up to date"),
    "squint_deg": Field(
        "Squint",
        "number",
        3,
        "For a mode that squints: the angle from the zero-Doppler plane, positive ahead",
        "°",
        shown_decimals=1,
    ),
    "target_lat_deg": Field(
        "Target's latitude", "number", 5, "Where a moving target is at the image time", "°", "target_lat"
    ),
    "target_lon_deg": Field(
        "Target's longitude", "number", 5, "Where a moving target is at the image time", "°", "target_lon"
    ),
    "required": Field("Required", "text", 0, "The limit that the design must keep"),
    "achieved": Field("Achieved", "text", 0, "The design's worst case"),
    "verdict": Field("Verdict", "text", 0, "Pass, fail or unknown"),
    "other_achieved": Field("Other design", "text", 0, "The worst case of the design that it is compared with"),
    "other_verdict": Field("Its verdict", "text", 0, "By the same requirements, and its own platform's limits"),
    "cure": Field("Remedy", "text", 0, "What to change for the line to pass"),
    "worst_nesz_db": Field("Worst NESZ", "number", 1, "The highest in the beam, with the antenna's patterns", "dB"),
    "ambiguity_db": Field("Worst ambiguity", "number", 1, "Range and azimuth ambiguities over the signal", "dB"),
    "planes": Field("Planes", "number", 0, "The number of orbit planes that share the satellites"),
    "phasing": Field("Phasing", "number", 0, "The Walker constellation's phasing between its planes"),
    "peak_utc": Field("Peak", "time", 3, "When the satellite stands highest in the contact", "UTC"),
    "downlink_station": Field(
        "Downlink station", "text", 0, "Where the image's last data come down", short_name="dl_station"
    ),
    "downlink_utc": Field("Downlink time", "time", 3, "When the image's last data come down", "UTC", "dl_utc"),
    "delay_h": Field(
        "Downlink delay", "number", 3, "From the image's end until it is on the ground", "h", shown_decimals=2
    ),
    "matched": Field("Matches an access", "flag", 0, "Whether the schedule has an access for this scene and target"),
    "nesz_db": Field(
        "NESZ", "number", 2, "Noise-equivalent sigma zero at the beam's centre, for a mode with a radar", "dB"
    ),
    "ground_resolution_m": Field(
        "Ground range resolution", "number", 2, "Resolution across the track, on the ground", "m", short_name="gr_res_m"
    ),
    "azimuth_resolution_m": Field(
        "Azimuth resolution", "number", 2, "Resolution along the track", "m", short_name="az_res_m"
    ),
    # Plans
    "priority": Field("Priority", "number", 3, "The score of an image of the whole target"),
    "image": Field("Image", "number", 0, "The image's number in the plan. One image may hold several areas"),
    "earned": Field(
        "Score",
        "number",
        3,
        "The priority that this image scores; for an area, in proportion to the share newly covered",
    ),
    "pin": Field("Pin", "text", 0, "Whether you have forced this access into the plan, or forbidden it"),
    "kept_out_by": Field(
        "Why it falls short",
        "text",
        0,
        "The constraints that exclude the target's other images, the most frequent first",
    ),
    # InSAR pairs
    "first_satellite": Field("Reference satellite", "text", 0, "The satellite of the earlier pass"),
    "first_time_utc": Field("Reference time", "time", 3, "The earlier image time", "UTC"),
    "second_satellite": Field("Secondary satellite", "text", 0, "The satellite of the later pass"),
    "second_time_utc": Field("Secondary time", "time", 3, "The later image time", "UTC"),
    "first_error_s": Field(
        "Reference time error", "number", 3, "The real reference time lies within this, 19 times in 20", "s"
    ),
    "second_error_s": Field(
        "Secondary time error", "number", 3, "The real secondary time lies within this, 19 times in 20", "s"
    ),
    "days": Field("Temporal baseline", "number", 3, "Time between the two passes", "days"),
    "perpendicular_baseline_m": Field(
        "Perpendicular baseline",
        "number",
        1,
        "Separation of the two orbits across the line of sight; positive if the secondary looks more steeply",
        "m",
    ),
    "critical_baseline_m": Field(
        "Critical baseline", "number", 0, "The perpendicular baseline beyond which flat ground gives no fringes", "m"
    ),
    "stack": Field(
        "Stack", "number", 0, "The InSAR stack: the pairs of one target, track, side and mode share a number"
    ),
    # Tracks over a target
    "best_track": Field(
        "Best track",
        "flag",
        0,
        "Of the tracks that see the most ground, the one that best measures a movement down the slope",
    ),
    "best_pair": Field(
        "Best pair",
        "flag",
        0,
        "The ascending and the descending track that see the most together, from opposite sides if possible",
    ),
    "seen_pct": Field(
        "Seen",
        "number",
        2,
        "Share of the target that the track images clear of layover and shadow",
        "%",
        shown_decimals=1,
    ),
    "pair_seen_pct": Field(
        "Seen by the pair",
        "number",
        1,
        "Share of the target that either track of the best pair sees",
        "%",
        short_name="pair_pct",
    ),
    "downslope_pct": Field(
        "Downslope share",
        "number",
        1,
        "Share of a movement straight down the slope that lies along the line of sight, on the ground that is seen",
        "%",
        short_name="slope_pct",
        shown_decimals=0,
    ),
    "los_east": Field(
        "LOS east",
        "number",
        4,
        "East part of the unit line of sight, from the ground to the satellite",
        shown_decimals=3,
    ),
    "los_north": Field(
        "LOS north",
        "number",
        4,
        "North part of the unit line of sight, from the ground to the satellite",
        shown_decimals=3,
    ),
    "los_up": Field(
        "LOS up",
        "number",
        4,
        "Upward part of the unit line of sight, from the ground to the satellite",
        shown_decimals=3,
    ),
    "reflector_azimuth_deg": Field(
        "Reflector azimuth",
        "number",
        2,
        "Direction that a trihedral corner reflector should face, clockwise from true north",
        "°",
        short_name="cr_azim",
        shown_decimals=1,
    ),
    "reflector_tilt_deg": Field(
        "Reflector tilt",
        "number",
        2,
        "Angle by which the open edge of a trihedral's base plate is raised from level; if negative, lowered",
        "°",
        short_name="cr_tilt",
        shown_decimals=1,
    ),
    # Coverage
    "area_km2": Field("Area", "number", 3, "Area on the WGS 84 ellipsoid", "km²", shown_decimals=1),
    "accesses": Field("Accesses", "number", 0, "The number of imaging opportunities"),
    "half_after_h": Field(
        "Time to 50% coverage", "number", 3, "Hours from the start until half is imaged", "h", shown_decimals=1
    ),
    "ninety_after_h": Field(
        "Time to 90% coverage", "number", 3, "Hours from the start until 90% is imaged", "h", shown_decimals=1
    ),
    "complete_after_h": Field(
        "Time to full coverage", "number", 3, "Hours from the start until all is imaged", "h", shown_decimals=1
    ),
    "first_after_h": Field(
        "Time to first access", "number", 3, "Hours from the start to the first access", "h", shown_decimals=1
    ),
    "mean_gap_h": Field(
        "Mean gap", "number", 3, "Mean hours between passes over any part of the target", "h", shown_decimals=1
    ),
    "max_gap_h": Field(
        "Longest gap", "number", 3, "The longest time between passes over any part of the target", "h", shown_decimals=1
    ),
    "best_incidence_deg": Field(
        "Minimum incidence angle",
        "number",
        4,
        "The smallest (steepest) incidence angle of any access",
        "°",
        shown_decimals=2,
    ),
    "status": Field(
        "Status",
        "text",
        0,
        "Of an access: acquired, not acquired, planned, not planned, likely or possible. "
        "Of ground: imaged; in reach, which is within the field of regard but not imaged; or a gap",
    ),
    "share_pct": Field("Share", "number", 2, "Share of the target's area", "%", shown_decimals=1),
    "until_utc": Field("Cut-off time", "time", 3, "The time up to which images count", "UTC"),
    "figure": Field("Quantity", "text", 0, "What is compared"),
    "first": Field("Baseline", "number", 3, "The value in the first scenario"),
    "second": Field("This scenario", "number", 3, "The value in the second scenario"),
    "change": Field("Change", "number", 3, "The second value less the first"),
    # Nodes, eclipses and contacts
    "inclination_deg": Field(
        "Inclination", "number", 4, "Angle between the orbit plane and the equator", "°", shown_decimals=2
    ),
    "period_min": Field("Nodal period", "number", 4, "Minutes from this node to the next", "min", shown_decimals=1),
    "penumbra_start_utc": Field("Penumbra start", "time", 3, "When the Earth first touches the Sun's disc", "UTC"),
    "umbra_start_utc": Field("Umbra start", "time", 3, "When the whole Sun is hidden", "UTC"),
    "umbra_end_utc": Field("Umbra end", "time", 3, "When the Sun first shows again", "UTC"),
    "penumbra_end_utc": Field("Penumbra end", "time", 3, "When the whole Sun shows again", "UTC"),
    "duration_min": Field("Duration", "number", 3, "Time from the start to the end", "min", shown_decimals=1),
    "station": Field("Station", "text", 0, "The ground station's name"),
    "max_elevation_deg": Field(
        "Maximum elevation",
        "number",
        4,
        "The satellite's greatest angle above the station's horizon",
        "°",
        shown_decimals=2,
    ),
    # Mission trade study
    "design": Field("Design", "number", 0, "The design's number in this trade study"),
    "cycle": Field("Repeat cycle", "text", 0, "Days and revolutions after which the ground track repeats"),
    "satellites": Field("Satellites", "number", 0, "Number of satellites, spread evenly round one orbit"),
    "beams": Field("Beams", "number", 0, "Number of beams, laid edge to edge across the track"),
    "altitude_km": Field("Altitude", "number", 1, "Height of the orbit above the equatorial radius", "km"),
    "grazing_deg": Field(
        "Near grazing angle",
        "number",
        4,
        "Angle from the horizontal to the line of sight, at the near edge",
        "°",
        shown_decimals=2,
    ),
    "far_grazing_deg": Field(
        "Far grazing angle",
        "number",
        4,
        "Angle from the horizontal to the line of sight, at the far edge",
        "°",
        shown_decimals=2,
    ),
    "max_eclipse_min": Field("Longest eclipse", "number", 1, "The longest time in the Earth's shadow in a year", "min"),
    "propellant_pct": Field(
        "Propellant",
        "number",
        2,
        "Share of the initial mass that reboosts use through the mission",
        "%",
        shown_decimals=1,
    ),
    "proton_belt": Field("Proton belt", "flag", 0, "Whether the orbit lies between 1,200 and 11,000 km"),
    "unbeaten": Field("Pareto-optimal", "flag", 0, "Whether no other design is as good in every cost"),
    # Radar design
    "swath_km": Field("Swath width", "number", 3, "The swath's width on the ground", "km"),
    "power_w": Field("Average power", "number", 1, "The average transmitted power", "W"),
    "antenna_height_m": Field(
        "Antenna height", "number", 2, "Size across the track of the aperture that the beam needs", "m"
    ),
    "bandwidth_mhz": Field("Bandwidth", "number", 2, "The beam's bandwidth, with all its carriers", "MHz"),
    "budget_line": Field(
        "Budget term", "text", 0, "A term of the radar equation. The last line is the sum of the others"
    ),
    "budget_db": Field("Value", "number", 2, "The term's value, in decibels of its SI unit", "dB"),
    "prf_hz": Field("PRF", "number", 1, "Pulse repetition frequency: the one given, or else the one proposed", "Hz"),
    "pulses_in_flight": Field(
        "Pulses in flight", "number", 0, "The rank: the number of pulses that are sent before an echo returns"
    ),
    "clear": Field(
        "Clear echo", "flag", 0, "Whether the whole beam's echo is clear of the pulses and the nadir echo at that PRF"
    ),
    "clear_hz": Field(
        "Clear PRF ranges", "text", 0, "The PRFs above the azimuth limit at which the echo is clear", "Hz"
    ),
    "side_looking_utc": Field("Side-looking time", "time", 3, "When the target is square to the orbit plane", "UTC"),
    "acquisition_utc": Field(
        "Acquisition time", "time", 3, "When the target is in the middle of the pitched and yawed beam", "UTC"
    ),
    "annotation_utc": Field("Annotation time", "time", 3, "When the image shows the target: zero Doppler", "UTC"),
    "from_near_edge_km": Field("Distance from near edge", "number", 3, "The target's place in the swath", "km"),
    "range_deg": Field(
        "Central angle", "number", 5, "Angle at the Earth's centre from the track to the target", "°", shown_decimals=2
    ),
    "lapse_min": Field(
        "Time from node",
        "number",
        4,
        "Time after the ascending node, or before the descending one",
        "min",
        shown_decimals=1,
    ),
    "elevation_deg": Field(
        "Elevation", "number", 4, "Angle of the satellite above the target's horizon", "°", shown_decimals=2
    ),
    "swath_heading_deg": Field(
        "Swath heading",
        "number",
        4,
        "Direction of the swath at the target, clockwise from north",
        "°",
        shown_decimals=2,
    ),
    # Lists of missions, places, layers and assumptions
    "family": Field("Family", "text", 0, "The name that picks all the mission's satellites"),
    "dates": Field("Dates", "text", 0, "The dates for which the built-in orbit is valid"),
    "band": Field("Band", "text", 0, "The radar's frequency band"),
    "orbit": Field("Orbit", "text", 0, "What the orbit is, and its date"),
    "reach": Field("Field of regard", "text", 0, "Where the mode can look"),
    "kind": Field("Kind", "text", 0, "Lake, sea, country, city or group"),
    "lat_deg": Field("Latitude", "number", 4, "Geodetic latitude, positive to the north", "°", shown_decimals=2),
    "lon_deg": Field("Longitude", "number", 4, "Longitude, positive to the east", "°", shown_decimals=2),
    "layer": Field("Layer", "text", 0, "What the feature is"),
    "subject": Field("Subject", "text", 0, "What is assumed"),
    "assumption": Field("Assumption", "text", 0, "What the results rest on"),
}
