/* The movable bed of a channel. */
#include "models/channel/canal.h"

/* Phi = coefficient (theta - threshold)^exponent, with the customary constants. Van Rijn's threshold is the fit of
 * Soulsby and Whitehouse (1997). */
static LoadLaw grain_law(const Canal *canal, const Section *section, LoadKind kind)
{
    const double grain = section_number_or(section, "grain", 0);
    const double buoyant = (section_number_or(section, "relative_density", 0) - 1) * canal->host.gravity;
    const double size = grain * cbrt(buoyant / pow(case_number(canal->input, "physics", "viscosity"), 2));
    const double onset = 0.3 / (1 + 1.2 * size) + 0.055 * (1 - exp(-0.02 * size));
    const double constants[][3] = {[LOAD_MEYER_PETER_MUELLER] = {8, 1.5, 0.047},
                                   [LOAD_WONG_PARKER] = {3.97, 1.5, 0.0495},
                                   [LOAD_ENGELUND_HANSEN] = {0.05, 2.5, 0},
                                   [LOAD_VAN_RIJN] = {0.053 / (pow(size, 0.3) * pow(onset, 2.1)), 2.1, onset}};
    return (LoadLaw){kind,
                     constants[kind][0],
                     constants[kind][1],
                     constants[kind][2],
                     buoyant * grain,
                     grain * sqrt(buoyant * grain),
                     section_number_or(section, "coarse_grain", 2 * grain)};
}

static Status read_law(Canal *canal, const Section *section, const Value *law)
{
    const bool is_power = law->choice == LOAD_POWER;
    const char *needed = is_power ? "coefficient" : "grain";
    if (!section_value(section, needed))
        return REJECT(canal->ctx, law->place, "law = %s needs %s", law->text, needed);
    const Value *stray = section_given(section, is_power ? "grain" : "coefficient");
    stray = stray ? stray : section_given(section, is_power ? "coarse_grain" : "exponent");
    if (stray)
        warn(canal->ctx, stray->place, "%s has no effect on law = %s", stray->key->name, law->text);
    if (!is_power && law->choice != LOAD_VAN_RIJN && value_is_zero(case_value(canal->input, "physics", "manning")) &&
        !(canal->survey && canal->survey->has_manning))
        return REJECT(canal->ctx, law->place, "law = %s needs the shear of friction; set manning in [physics]",
                      law->text);
    canal->host.sediment.law = is_power ? (LoadLaw){LOAD_POWER, section_number_or(section, "coefficient", 0),
                                                    section_number_or(section, "exponent", 0)}
                                        : grain_law(canal, section, (LoadKind)law->choice);
    return RHEI_OK;
}

static Status read_width(Canal *canal, const Section *section)
{
    const Value *given = section_value(section, "width");
    double *width = context_alloc(canal->ctx, (size_t)canal->face_count, sizeof *width);
    NEED(canal->host.sediment.width = width);
    if (given)
        return sample_along(canal->ctx, given, canal->face_positions, canal->face_count, width);
    for (int64_t f = 0; f < canal->face_count; f++) {
        width[f] = wetted_at(&canal->host.faces, f, 0).width;
        if (width[f] == 0)
            return REJECT(canal->ctx, section->place,
                          "the section at x = %.10g m has no flat bottom, so [sediment] needs the width that moves",
                          canal->face_positions[f]);
    }
    return RHEI_OK;
}

static Status read_floor(Canal *canal, const Value *given)
{
    const River *r = &canal->host;
    double *floor = context_alloc(canal->ctx, (size_t)r->count, sizeof *floor);
    NEED(canal->host.sediment.floor = floor);
    return sample_along(canal->ctx, given, r->positions, r->count, floor);
}

Status canal_read_sediment(Canal *canal)
{
    const Section *section = case_section(canal->input, "sediment");
    const Value *law = section_value(section, "law"), *floor = section_value(section, "floor");
    const bool is_fed = section_value(canal->ends[RIVER_UPSTREAM], "sediment") ||
                        section_value(canal->ends[RIVER_DOWNSTREAM], "sediment");
    const bool fixed_surface = river_has_fixed_surface(&canal->host);
    if (!law)
        return is_fed || fixed_surface || (section->source && section->source->entries.count > 0)
                   ? REJECT(canal->ctx, section->place, "a movable bed needs [sediment] with a law")
                   : RHEI_OK;
    if (canal->is_steady || !(canal_has_cells(canal) || fixed_surface))
        return REJECT(canal->ctx, law->place,
                      "a movable bed needs [time], and scheme = finite-volume, exner or exner-upwind");
    Sediment *sediment = &canal->host.sediment;
    sediment->bulking = section_number_or(section, "speed_up", 1) / (1 - section_number_or(section, "porosity", 0));
    sediment->start = section_number_or(section, "start", 0);
    double *stop = LIST_ADD(canal->ctx, canal->timeline.stops);
    NEED(stop);
    *stop = sediment->start;
    TRY(read_law(canal, section, law));
    TRY(read_width(canal, section));
    return floor ? read_floor(canal, floor) : RHEI_OK;
}
