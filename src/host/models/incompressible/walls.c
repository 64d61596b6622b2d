/* What the flow does along each wall: friction, heat transfer, and where it leaves and returns. */
#include "core/text.h"
#include "models/incompressible/vessel.h"

typedef enum {
    WALL_SHEAR,
    WALL_TWIST,
    WALL_FRICTION,
    WALL_PRESSURE,
    WALL_Y_PLUS,
    WALL_HEAT_FLUX,
    WALL_TEMPERATURE,
    WALL_BULK,
    WALL_NUSSELT,
    WALL_CURVES
} WallCurve;

static const Trace curves[WALL_CURVES] = {{"shear", "Pa", TRACE_LISTED},
                                          {"swirl_shear", "Pa", TRACE_LISTED},
                                          {"skin_friction", "", TRACE_DRAWN},
                                          {"pressure", "Pa", TRACE_DRAWN},
                                          {"y_plus", "", TRACE_DRAWN},
                                          {"heat_flux", "W/m2", TRACE_LISTED},
                                          {"temperature", ANY_UNIT, TRACE_LISTED},
                                          {"bulk_temperature", ANY_UNIT, TRACE_LISTED},
                                          {"nusselt", "", TRACE_DRAWN}};

static bool has_curve(const Vessel *v, WallCurve curve)
{
    return curve >= WALL_HEAT_FLUX ? v->solves[EQ_HEAT] : curve != WALL_TWIST || v->solves[EQ_SWIRL];
}

/* ---- Set-up ---- */

static Status add_wall(Vessel *v, size_t first)
{
    const BorderFace face = v->faces.items[first];
    const Patch *patch = &v->patches.items[face.patch];
    Wall *wall = LIST_ADD(v->ctx, v->walls);
    const char *name = patch->is_block
                           ? context_format(v->ctx, "%s.%s", patch->name, side_names[side_opposite(face.side)])
                           : patch->name;
    NEED(wall && name);
    *wall = (Wall){{name, NULL}, patch, face.side, first, 0};
    return RHEI_OK;
}

static Status find_wall(const Vessel *v, const Value *name, const Wall **wall)
{
    Suggestion suggestion = {.word = name->text};
    for (size_t k = 0; k < v->walls.count; k++) {
        if (text_equal((*wall = &v->walls.items[k])->owner.prefix, name->text))
            return RHEI_OK;
        suggestion_offer(&suggestion, (*wall)->owner.prefix);
    }
    return REJECT(v->ctx, name->place, "this case has no wall \"%.80s\"%s", name->text,
                  suggestion_hint(&suggestion, ""));
}

static bool are_neighbours(BorderFace a, BorderFace b)
{
    return side_is_x(a.side) ? a.i == b.i && a.j + 1 == b.j : a.j == b.j && a.i + 1 == b.i;
}

/* Between the centres of two faces, or on the outer half of one. */
static Status add_station(Vessel *v, const Section *section)
{
    const Wall *wall = NULL;
    const Value *at = section_value(section, "at");
    TRY(find_wall(v, section_value(section, "wall"), &wall));
    const BorderFace *faces = v->faces.items;
    const Ruler *ruler = &v->rulers[side_is_x(wall->side)];
    for (size_t k = wall->first, end = k + wall->count; k < end; k++) {
        const double off = at->numbers[0] - face_position(v, faces[k]);
        if (fabs(off) > (0.5 + 1e-9) * ruler->size[side_is_x(wall->side) ? faces[k].j : faces[k].i])
            continue;
        const size_t other = off > 0 ? k + (k + 1 < end && are_neighbours(faces[k], faces[k + 1]))
                                     : k - (k > wall->first && are_neighbours(faces[k - 1], faces[k]));
        Station *station = LIST_ADD(v->ctx, v->stations);
        NEED(station);
        *station = (Station){{context_format(v->ctx, "station.%s", section->name), NULL},
                             {k, other},
                             other == k ? 0 : off / (face_position(v, faces[other]) - face_position(v, faces[k]))};
        return RHEI_OK;
    }
    return REJECT(v->ctx, at->place, "%s lies off the wall %s, whose faces have their centres from %.10g to %.10g",
                  section->label, wall->owner.prefix, face_position(v, faces[wall->first]),
                  face_position(v, faces[wall->first + wall->count - 1]));
}

Status walls_create(Vessel *v)
{
    const BorderFace *faces = v->faces.items;
    for (size_t k = 0; k < v->faces.count; k++) {
        if (v->patches.items[faces[k].patch].kind != BORDER_WALL)
            continue;
        if (k == 0 || faces[k].patch != faces[k - 1].patch || faces[k].side != faces[k - 1].side)
            TRY(add_wall(v, k));
        v->walls.items[v->walls.count - 1].count++;
    }
    FOR_EACH_SECTION (section, v->input, "station")
        (void)add_station(v, section);
    NEED(v->readings = context_alloc(v->ctx, v->faces.count, sizeof *v->readings));
    NEED(v->sections = context_alloc(v->ctx, v->faces.count, sizeof *v->sections));
    v->view.readings = device_alloc(v->device, v->faces.count, sizeof *v->readings);
    v->view.sections = device_alloc(v->device, v->faces.count, sizeof *v->sections);
    return v->ctx->error.status;
}

Status walls_read(Vessel *v)
{
    v->view.flow = v->flow;
    launch_viscous_read_face(v->device, face_extent(v), &v->view);
    launch_viscous_read_across(v->device, face_extent(v), &v->view);
    TRY(device_download(v->device, v->readings, v->view.readings, v->faces.count * sizeof *v->readings));
    return device_download(v->device, v->sections, v->view.sections, v->faces.count * sizeof *v->sections);
}

/* ---- Curves ---- */

/* Whether the fluid across from a face is a duct that carries a fair part of the flow. */
static bool is_duct(const Vessel *v, const CrossSection *section)
{
    const bool is_open = v->has_kind[BORDER_INLET] || v->has_kind[BORDER_PRESSURE];
    const double flow = v->scales.inflow > 0 ? v->scales.inflow : v->flow.fluid.density * v->peak * section->area;
    return is_open && section->is_closed && fabs(section->mass) > 1e-3 * flow;
}

/* A duct is measured by its bulk values and its hydraulic diameter; anything else by the flow's scales and the way
 * across. */
static void find_curves(const Vessel *v, size_t face, double values[WALL_CURVES])
{
    const Section *reference = case_section(v->input, "reference");
    const FaceReading *r = &v->readings[face];
    const CrossSection *section = &v->sections[face];
    const Newtonian *fluid = &v->flow.fluid;
    const bool in_duct = is_duct(v, section);
    const double usual_speed = v->scales.speed > 0 ? v->scales.speed : v->peak;
    const double speed = section_number_or(reference, "velocity",
                                           in_duct ? section->mass / (fluid->density * section->area) : usual_speed);
    const double length =
        section_number_or(reference, "length", in_duct ? 4 * section->area / section->perimeter : section->length);
    const double bulk = section_number_or(reference, "temperature",
                                          in_duct ? fluid->reference_temperature + section->excess / section->mass
                                                  : v->ambient[EQ_HEAT]);
    const bool between_walls = !in_duct && v->scales.wall_span > 0 && !section_value(reference, "temperature");
    const double transfer =
        between_walls ? fabs(r->heat_flux) / v->scales.wall_span : r->heat_flux / (r->temperature - bulk);
    const double all[WALL_CURVES] = {
        r->shear,       r->twist,  r->shear == 0 ? 0 : 2 * r->shear / (fluid->density * speed * speed),
        r->pressure,    r->y_plus, r->heat_flux,
        r->temperature, bulk,      r->heat_flux == 0 ? 0 : transfer * length / fluid_conductivity(fluid)};
    memcpy(values, all, sizeof all);
}

Status walls_add_charts(Vessel *v, Charts *charts)
{
    TRY(walls_read(v));
    for (size_t w = 0; w < v->walls.count; w++) {
        const Wall *wall = &v->walls.items[w];
        Chart outline = {"wall", wall->owner.prefix, {side_is_x(wall->side) ? "y" : "x", "m"}, .rows = wall->count},
              *chart = NULL;
        for (WallCurve curve = 0; curve < WALL_CURVES; curve++)
            outline.columns[curve] = has_curve(v, curve) ? curves[curve] : (Trace){0};
        if (!wall->patch->heat_flux && !wall->patch->values[EQ_HEAT])
            outline.columns[WALL_NUSSELT].use = TRACE_LISTED;
        TRY(charts_add(v->ctx, charts, outline, &chart));
        for (size_t row = 0; row < wall->count; row++) {
            double values[WALL_CURVES];
            find_curves(v, wall->first + row, values);
            chart_put(chart, row, face_position(v, v->faces.items[wall->first + row]), values);
        }
    }
    return RHEI_OK;
}

/* ---- Results ---- */

typedef struct {
    double mean[WALL_CURVES], most[WALL_CURVES], least[WALL_CURVES];
} WallSummary;

static WallSummary summarise(const Vessel *v, const Wall *wall)
{
    WallSummary summary = {0};
    double area = 0;
    for (size_t k = wall->first; k < wall->first + wall->count; k++) {
        double values[WALL_CURVES];
        find_curves(v, k, values);
        area += v->readings[k].area;
        for (WallCurve c = 0; c < WALL_CURVES; c++) {
            summary.mean[c] += v->readings[k].area * values[c];
            summary.most[c] = k == wall->first ? values[c] : fmax(summary.most[c], values[c]);
            summary.least[c] = k == wall->first ? values[c] : fmin(summary.least[c], values[c]);
        }
    }
    for (WallCurve c = 0; c < WALL_CURVES; c++)
        summary.mean[c] /= area;
    return summary;
}

/* The flow leaves a wall where its two ways meet, and returns where they part. Of each, the point farthest downstream
 * counts. Speeds within the tolerance of 0 have no way. */
static void report_eddies(const Vessel *v, const Wall *wall, Results *results)
{
    const BorderFace *faces = v->faces.items;
    const double way = v->main_way[side_is_x(wall->side)], noise = 1e-3 * v->tolerance * v->peak;
    double points[2] = {NAN, NAN}, count = 0;
    for (size_t k = wall->first, last = k; k < wall->first + wall->count; k++) {
        last = k > wall->first && are_neighbours(faces[k - 1], faces[k]) ? last : k;
        const double before = v->readings[last].slip, now = v->readings[k].slip;
        if (fabs(now) <= noise)
            continue;
        if (fabs(before) > noise && (before < 0) != (now < 0)) {
            const double from = face_position(v, faces[last]), *point = &points[before < 0];
            const double zero = from + before / (before - now) * (face_position(v, faces[k]) - from);
            points[before < 0] = way > 0 || isnan(*point) ? zero : *point;
            count += before < 0;
        }
        last = k;
    }
    results_add_owned(results, wall->owner, "", "separation", "m", points[0]);
    results_add_owned(results, wall->owner, "", "reattachment", "m", points[1]);
    results_add_owned(results, wall->owner, "", "reattachments", NULL, count);
}

static void report_wall(const Vessel *v, const Wall *wall, Results *results)
{
    WallSummary summary = summarise(v, wall);
    summary.most[WALL_SHEAR] = fmax(summary.most[WALL_SHEAR], -summary.least[WALL_SHEAR]);
    report_eddies(v, wall, results);
    for (WallCurve c = 0; c < WALL_CURVES; c++) {
        if (!has_curve(v, c) || c == WALL_BULK)
            continue;
        results_add_owned(results, wall->owner, "", curves[c].name, curves[c].unit, summary.mean[c]);
        if (c == WALL_SHEAR || c == WALL_Y_PLUS || c == WALL_TEMPERATURE || c == WALL_NUSSELT)
            results_add_owned(results, wall->owner, "max_", curves[c].name, curves[c].unit, summary.most[c]);
        if (c == WALL_Y_PLUS)
            results_add_owned(results, wall->owner, "min_", curves[c].name, curves[c].unit, summary.least[c]);
    }
    const size_t upstream = wall->first + (v->main_way[side_is_x(wall->side)] > 0 ? 0 : wall->count - 1);
    results_add_owned(results, wall->owner, "", "pressure_rise", "Pa",
                      summary.most[WALL_PRESSURE] - v->readings[upstream].pressure);
}

static void report_station(const Vessel *v, const Station *station, Results *results)
{
    double values[2][WALL_CURVES];
    find_curves(v, station->faces[0], values[0]);
    find_curves(v, station->faces[1], values[1]);
    for (WallCurve c = 0; c < WALL_CURVES; c++) {
        values[0][c] += station->share * (values[1][c] - values[0][c]);
        if (has_curve(v, c))
            results_add_owned(results, station->owner, "", curves[c].name, curves[c].unit, values[0][c]);
    }
    results_add_owned(results, station->owner, "", "darcy", NULL, 4 * fabs(values[0][WALL_FRICTION]));
}

void walls_report(const Vessel *v, Results *results)
{
    for (size_t k = 0; k < v->walls.count; k++)
        report_wall(v, &v->walls.items[k], results);
    for (size_t k = 0; k < v->stations.count; k++)
        report_station(v, &v->stations.items[k], results);
}

Status walls_warn(Vessel *v)
{
    const double least = 12, most = 1000; /* the viscous sublayer, and well into the wake of most flows */
    if (!v->solves[EQ_K])
        return RHEI_OK;
    TRY(walls_read(v));
    for (size_t k = 0; k < v->walls.count; k++) {
        const Wall *wall = &v->walls.items[k];
        const double mean = summarise(v, wall).mean[WALL_Y_PLUS];
        if (mean < least || mean > most)
            warn(v->ctx, (wall->patch->section ? wall->patch->section : case_section(v->input, "grid"))->place,
                 "the wall functions do not hold on %s, where y+ is %.3g on average; make the cells beside it %s, for "
                 "a y+ of 30 to 300",
                 wall->owner.prefix, mean, mean < least ? "thicker" : "thinner");
    }
    return RHEI_OK;
}
