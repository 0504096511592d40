"""Small invented model outputs, in the models' column layouts."""

BANNER = (
    " *** AERMOD - VERSION 24142  ***   *** Invented incinerator          ***        03/14/25\n"
    " *** AERMET - VERSION  24142 ***   ***                               ***        09:00:00\n"
    "                                                                                PAGE   1\n"
    " *** MODELOPTs:    RegDFAULT  {options}  ELEV  RURAL\n\n"
)
RULE = " - - - - - - - - - - - - - - - - - - - -\n\n"
FINISHED = "    *** AERMOD Finishes Successfully ***\n"


def stack(name="INCIN", rate=2.0, x=500.0, y=800.0, height=30.0, base="    12.0", varies=""):
    return (
        f" {name:<12}     0   {rate:11.5E}{x:10.1f}{y:10.1f}{base}{height:9.2f}   350.00    15.00     1.20"
        f"    NO      NO    NO  {varies}\n"
    )


def volume(name, rate):
    row = f" {name:<12}     0   {rate:11.5E}      10.0      20.0     0.0     1.00    20.00    20.00     NO"
    return f"*** VOLUME SOURCE DATA ***\n{RULE}{row}          NO\n"


def area(name):
    row = f" {name:<12}     0   0.10000E-02     -10.0     -10.0     0.0     1.00     20.00     20.00"
    return f"*** AREA SOURCE DATA ***\n{RULE}{row}      0.00     0.00     NO\n"


def _group_rows(groups):
    for name, (members, _) in groups.items():
        for start in range(0, len(members), 8):
            label = "" if start else name
            yield f"\n  {label:<8}  " + "".join(f" {member:<12}," for member in members[start : start + 8])


def _result_pages(groups, years, hours, output):
    """Each group gets two discrete receptors, then a summary; `output` is CONC or DEPO."""
    what = "AVERAGE CONCENTRATION" if output == "CONC" else "DRY DEPOSITION"
    over = f"AVERAGED OVER {years:3} YEARS"
    period = f"PERIOD ({hours or 0:6} HRS)"
    table = f"{period} {what}   VALUES" if hours else f"ANNUAL {what}   VALUES {over}"
    summary = f"{period} RESULTS" if hours else f"ANNUAL RESULTS {over}"
    label = f"** {output} OF OTHER    IN UNITS    **\n"
    rows = ""
    for name, (_, highest) in groups.items():
        top = highest if output == "CONC" else highest * 100
        yield (
            f"*** THE {table} FOR SOURCE GROUP: {name:<8} ***\n*** DISCRETE CARTESIAN RECEPTOR POINTS ***\n"
            f"{label}{RULE}   100.00   200.00 {top / 2:13.5f}      700.00   -900.00 {top:13.5f}\n"
        )
        rows += (
            f"{name:<8}  1ST HIGHEST VALUE IS{top:14.5f} AT (  700.00,  -900.00,  5.00,  5.00,  0.00)\n"
            f"          2ND HIGHEST VALUE IS{top / 2:14.5f} AT (  100.00,   200.00,  5.00,  5.00,  0.00)\n"
        )
    yield f"*** THE SUMMARY OF MAXIMUM {summary} ***\n{label}{RULE}{rows}"


def aermod(
    *,
    stacks=None,
    groups=None,
    years=1,
    hours=None,
    outputs=("CONC",),
    options="CONC",
    units=("GRAMS/SEC", "0.10000E+07", "MICROGRAMS/M**3"),
    pages=(),
    receptors=2,
    echo="",
):
    """By default one stack at 2 g/s whose highest annual value is 6.8 µg/m³: a factor of 3.4."""
    groups = groups or {"ALL": (["INCIN"], 6.8)}
    setup = (
        "***     MODEL SETUP OPTIONS SUMMARY       ***\n"
        f" **This Run Includes:  1 Source(s);  1 Source Group(s); and {receptors:7} Receptor(s)\n"
        " **Misc. Inputs:  Base Elev. (m MSL) = 0.00 ;  Decay Coef. =    0.000     ;  Rot. Angle = 0.0\n"
        f"   Emission Units = {units[0]:<40} ;  Emission Rate Unit Factor =   {units[1]}\n"
        f"   Output Units   = {units[2]}\n"
    )
    every_page = [
        setup,
        f"*** POINT SOURCE DATA ***\n  SOURCE  PART.  (GRAMS/SEC)  X  Y\n{RULE}{stacks or stack()}",
        "*** SOURCE IDs DEFINING SOURCE GROUPS ***\n SRCGROUP ID" + "".join(_group_rows(groups)) + "\n",
        *pages,
        *(page for output in outputs for page in _result_pages(groups, years, hours, output)),
        f" A Total of {hours or years * 8760} Hours Were Processed\n"
        f" A Total of    76 Missing Hours Identified (  0.87 Percent)\n{FINISHED}",
    ]
    banner = BANNER.format(options=options)
    return f"CO STARTING\n{echo}\nOU FINISHED\n" + "".join(banner + page for page in every_page)


def plot(values=("1.70000", "6.80000", "0.20000"), *, group="ALL", hours=None, columns="AVERAGE CONC"):
    kind, unit, duration = ("PERIOD", "HRS", hours) if hours else ("ANNUAL", "YRS", 1)
    return (
        "* AERMOD (24142 ):  Invented incinerator                   03/14/25\n"
        "* AERMET ( 24142):                                         09:00:00\n"
        "* MODELING OPTIONS USED:   RegDFAULT  CONC  ELEV  RURAL\n"
        f"*         PLOT FILE OF {kind} VALUES AVERAGED ACROSS   1 YEARS FOR SOURCE GROUP: {group}\n"
        f"*         FOR A TOTAL OF {len(values):5} RECEPTORS.\n"
        f"*        X      Y      {columns}    ZELEV    ZHILL    ZFLAG    AVE     GRP    NUM {unit}   NET ID\n"
    ) + "".join(
        f" {100 * row:13.5f} {-50:13.5f} {value:>13}  5.00  5.00  0.00  {kind}  {group:<8}  {duration:08}\n"
        for row, value in enumerate(values)
    )


AERSCREEN = """
 AERSCREEN 21112 / AERMOD 24142                                      03/14/25
 TITLE: Invented incinerator
 *****************************  STACK PARAMETERS  ****************************
 SOURCE EMISSION RATE:            2.0000 g/s                15.873 lb/hr
 STACK HEIGHT:                     30.00 meters              98.43 feet
 STACK INNER DIAMETER:             1.200 meters              47.24 inches
 PLUME EXIT TEMPERATURE:           350.0 K                   170.3 Deg F
 PLUME EXIT VELOCITY:             15.000 m/s                 49.21 ft/s
 STACK-TIP DOWNWASH ADJUSTED STACK HEIGHT:        28.5 meters
 ************************ AERSCREEN AUTOMATED DISTANCES **********************
        DIST   1-HR CONC   HEIGHT             DIST   1-HR CONC    HEIGHT
        50.00  0.5000E-01    -1.52             300.00   40.00        -0.91
       150.00   68.00        -1.06
 **********************  AERSCREEN MAXIMUM IMPACT SUMMARY  *********************
 ELEVATED TERRAIN    68.00       68.00       61.20       40.80       6.800

 DISTANCE FROM SOURCE        150.00 meters directed toward 270 degrees

 IMPACT AT THE
 AMBIENT BOUNDARY   0.5000E-01  0.5000E-01  0.4500E-01  0.3000E-01  0.5000E-02

 DISTANCE FROM SOURCE         50.00 meters directed toward 320 degrees
"""
