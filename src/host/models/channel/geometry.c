/* The cross-sections, the roughness and the bed along a channel. */
#include "models/channel/canal.h"

static Status check_shape(const Canal *canal, const Section *section, SectionShape shape)
{
    static const char *const keys[] = {"width", "side_slope", "left_slope", "right_slope", "file"};
    static const unsigned allowed[] = {
        [SHAPE_TRAPEZOID] = 0xF, [SHAPE_RECTANGLE] = 1, [SHAPE_WIDE] = 1, [SHAPE_SURVEYED] = 0x10};
    for (size_t k = 0; k < COUNT_OF(keys); k++) {
        const Value *value = section_value(section, keys[k]);
        if (value && !(allowed[shape] & 1U << k))
            return REJECT(canal->ctx, value->place, "%s does not go with shape = %s", keys[k],
                          section->spec->keys[0].choices[shape]);
    }
    const char *needed = shape == SHAPE_SURVEYED ? "file" : "width";
    if (shape != SHAPE_WIDE && !section_value(section, needed))
        return REJECT(canal->ctx, section->place, "[section] needs %s", needed);
    return RHEI_OK;
}

static Status sample_faces(const Canal *canal, const Value *value, double otherwise, double *values)
{
    for (int64_t f = 0; !value && f < canal->face_count; f++)
        values[f] = otherwise;
    return value ? sample_along(canal->ctx, value, canal->face_positions, canal->face_count, values) : RHEI_OK;
}

static const Value *bank_slope(const Section *section, const char *key)
{
    return section_value(section, key) ? section_value(section, key) : section_value(section, "side_slope");
}

/* A cell's section is the mean of those at its faces. */
static Status read_trapezoids(Canal *canal, const Section *section, SectionShape shape)
{
    const int64_t faces = canal->face_count, all = faces + canal->host.count, ahead = canal_has_cells(canal);
    double *width = context_alloc(canal->ctx, 3 * (size_t)all, sizeof *width), *flare = width + all,
           *banks = flare + all;
    NEED(width);
    TRY(sample_faces(canal, section_value(section, "width"), 1, width));
    TRY(sample_faces(canal, bank_slope(section, "left_slope"), 0, flare));
    TRY(sample_faces(canal, bank_slope(section, "right_slope"), 0, banks));
    for (int64_t f = 0; f < faces; f++) {
        const double left = flare[f], right = banks[f];
        flare[f] = left + right;
        banks[f] = shape == SHAPE_WIDE ? 0 : sqrt(1 + left * left) + sqrt(1 + right * right);
        if (width[f] + flare[f] == 0)
            return REJECT(canal->ctx, section->place, "the section has no width and no sloping bank at x = %.10g m",
                          canal->face_positions[f]);
        canal->is_prismatic &= width[f] == width[0] && flare[f] == flare[0] && banks[f] == banks[0];
    }
    for (double *row = width; row <= banks; row += all)
        for (int64_t i = 0; i < canal->host.count; i++)
            row[faces + i] = 0.5 * (row[i] + row[i + ahead]);
    canal->host.faces = (Sections){NULL, width, flare, banks};
    canal->host.cells = (Sections){NULL, width + faces, flare + faces, banks + faces};
    return RHEI_OK;
}

static double surveyed_at(const Stations *survey, double x, bool bank)
{
    const Between at = survey_locate(survey, x);
    const Station *a = &survey->stations.items[at.station], *b = at.share > 0 ? a + 1 : a;
    return bank ? a->bank + at.share * (b->bank - a->bank) : a->lowest + at.share * (b->lowest - a->lowest);
}

static Status read_outlines(Canal *canal)
{
    const int64_t faces = canal->face_count, count = canal->host.count;
    const double *x = canal->face_positions;
    Outlines *tables = &canal->outlines;
    Outline *outlines = context_alloc(canal->ctx, (size_t)(faces + count), sizeof *outlines);
    double *banks = context_alloc(canal->ctx, (size_t)count, sizeof *banks);
    NEED(outlines && (canal->banks = banks));
    TRY(outlines_create(canal->ctx, canal->survey, tables));
    for (int64_t f = 0; f < faces; f++)
        TRY(outlines_blend(tables, x[f], x[f], &outlines[f]));
    for (int64_t i = 0; i < count; i++) {
        outlines[faces + i] = outlines[i];
        if (canal_has_cells(canal))
            TRY(outlines_blend(tables, x[i], x[i + 1], &outlines[faces + i]));
        banks[i] = surveyed_at(canal->survey, canal->host.positions[i], true);
    }
    canal->host.faces =
        (Sections){.outlines = outlines, .strata = tables->strata.items, .panels = tables->panels.items};
    canal->host.cells = canal->host.faces;
    canal->host.cells.outlines += faces;
    canal->is_prismatic = canal->survey->stations.count == 1;
    return RHEI_OK;
}

static Status read_roughness(Canal *canal)
{
    const Value *manning = case_value(canal->input, "physics", "manning");
    const bool is_surveyed = canal->survey && canal->survey->has_manning;
    if (is_surveyed && manning->given)
        return REJECT(canal->ctx, manning->place, "\"%s\" has the roughness already; manning_factor scales it",
                      canal->survey->path);
    const int64_t faces = canal->face_count, all = faces + canal->host.count;
    double *values = context_alloc(canal->ctx, (size_t)all, sizeof *values);
    NEED(values);
    TRY(sample_faces(canal, manning, 0, values));
    TRY(sample_along(canal->ctx, manning, canal->host.positions, canal->host.count, values + faces));
    const double factor = case_number(canal->input, "physics", "manning_factor");
    for (int64_t k = 0; k < all; k++)
        values[k] = factor * (is_surveyed ? 1 : values[k]);
    canal->host.faces.manning = values;
    canal->host.cells.manning = values + faces;
    if (!is_surveyed && !manning->given)
        note(canal->ctx, "the channel has no friction; manning in [physics] gives it some");
    return RHEI_OK;
}

Status canal_read_sections(Canal *canal)
{
    const Section *section = case_section(canal->input, "section");
    const Value *named = section_value(section, "shape");
    const SectionShape usual = canal->survey ? SHAPE_SURVEYED : SHAPE_TRAPEZOID;
    const SectionShape shape = named ? (SectionShape)named->choice : usual;
    canal->is_prismatic = true;
    TRY(check_shape(canal, section, shape));
    TRY(canal->survey ? read_outlines(canal) : read_trapezoids(canal, section, shape));
    return read_roughness(canal);
}

/* The arrays of the cells follow those of the faces. */
Status canal_upload_sections(Canal *canal)
{
    Device *device = canal->device;
    const Sections *host = &canal->host.faces;
    const int64_t faces = canal->face_count;
    const size_t all = (size_t)(faces + canal->host.count);
    const double *manning = device_clone(device, host->manning, all, sizeof *manning);
    if (canal->survey) {
        const Outlines *tables = &canal->outlines;
        const Outline *outlines = device_clone(device, host->outlines, all, sizeof *outlines);
        const Stratum *strata = device_clone(device, host->strata, tables->strata.count, sizeof *strata);
        const PanelStratum *panels = device_clone(device, host->panels, tables->panels.count, sizeof *panels);
        TRY(device_status(device));
        canal->river.faces = (Sections){manning, NULL, NULL, NULL, outlines, strata, panels};
        canal->river.cells = (Sections){manning + faces, NULL, NULL, NULL, outlines + faces, strata, panels};
        return RHEI_OK;
    }
    const double *width = device_clone(device, host->width, 3 * all, sizeof *width);
    TRY(device_status(device));
    const double *flare = width + all, *banks = flare + all;
    canal->river.faces = (Sections){manning, width, flare, banks};
    canal->river.cells = (Sections){manning + faces, width + faces, flare + faces, banks + faces};
    return RHEI_OK;
}

Status canal_read_bed(const Canal *canal, const double *positions, int64_t count, double *bed)
{
    const Section *grid = case_section(canal->input, "grid");
    const Value *given = NULL;
    TRY(section_one_of(canal->ctx, grid, (const char *const[]){"bed", "slope", NULL}, false, &given));
    if (given && canal->survey && canal->survey->stations.count > 1)
        return REJECT(canal->ctx, given->place, "the stations of \"%s\" give the bed already", canal->survey->path);
    if (section_value(grid, "bed"))
        return sample_along(canal->ctx, given, positions, count, bed);
    const Value *x = section_value(grid, "x");
    const double slope = section_number_or(grid, "slope", 0), end = x ? x->numbers[1] : 0;
    for (int64_t i = 0; i < count; i++)
        bed[i] = slope * (end - positions[i]) + (canal->survey ? surveyed_at(canal->survey, positions[i], false) : 0);
    return RHEI_OK;
}

double canal_even_slope(const double *positions, const double *bed, int64_t count)
{
    const double fall = bed[0] - bed[count - 1], slope = fall / (positions[count - 1] - positions[0]);
    for (int64_t i = 1; i < count - 1; i++)
        if (fabs(bed[0] - slope * (positions[i] - positions[0]) - bed[i]) > 1e-9 + 1e-6 * fabs(fall))
            return (double)NAN;
    return slope;
}
