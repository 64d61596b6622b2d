/* The model's table, and its set-up. */
#include "models/creeping_flow/creeping_flow.h"

#include "models/creeping_flow/creep.h"

// clang-format off
#define CREEP_FIELD_SPECS(speed, stress, rate, discharge) {                    \
    [CREEP_U] = {"u", speed, "velocity along x", FIELD_STATE, "velocity"},     \
    [CREEP_V] = {"v", speed, "velocity along y", FIELD_STATE},                 \
    [CREEP_PRESSURE] = {"pressure", stress, "pressure", FIELD_STATE},          \
    [CREEP_VORTICITY] = {"vorticity", rate, "vorticity", FIELD_STATE},         \
    [CREEP_SPEED] = {"speed", speed, "speed", FIELD_STATE},                    \
    [CREEP_STREAM] = {"stream_function", discharge, "stream function", FIELD_STATE}}
// clang-format on

static const FieldSpec plain_fields[CREEP_FIELDS] = CREEP_FIELD_SPECS("", "", "", ""),
                       si_fields[CREEP_FIELDS] = CREEP_FIELD_SPECS("m/s", "Pa", "1/s", "m2/s");

static Status adapt(Context *ctx, const Ini *ini, Model *model)
{
    (void)ctx;
    model->fields = ini_entry(ini_section(ini, "fluid", NULL), "viscosity") ? si_fields : plain_fields;
    return RHEI_OK;
}

/* For each node: the Jacobian with the basis of GMRES; and on the host that with its factors. */
static Footprint footprint(const Case *input)
{
    (void)input;
    return (Footprint){3800 * line_share(), 5000 * line_share()};
}

static Status read_fluid(Creep *c)
{
    const Section *fluid = case_section(c->input, "fluid");
    const Value *viscosity = section_value(fluid, "viscosity"), *density = section_value(fluid, "density"),
                *reynolds = case_value(c->input, "physics", "reynolds");
    if (!viscosity != !density)
        return REJECT(c->ctx, fluid->place,
                      "[fluid] needs both viscosity and density; a density of 0 gives Stokes flow");
    if (viscosity && reynolds)
        return REJECT(c->ctx, reynolds->place, "give reynolds or [fluid], not both");
    c->is_si = viscosity != NULL;
    c->viscosity = viscosity ? viscosity->numbers[0] : 1;
    c->inertia = density ? density->numbers[0] / c->viscosity : reynolds ? reynolds->numbers[0] : 0;
    return RHEI_OK;
}

static void measure_mesh(Creep *c)
{
    double largest = 0;
    Sum area = {0};
    FOR_EACH (const Triangle, t, c->mesh->triangles) {
        const double own = facet_of(mesh_xy(c->mesh), t).area;
        area = sum_add(area, own);
        c->anchor = own > largest ? t->node[0] : c->anchor;
        largest = fmax(largest, own);
    }
    c->area = sum_value(area);
    c->nodes = (int32_t)c->mesh->nodes.count;
    c->unknowns = 2 * c->nodes + c->mesh->vertices;
}

static Status make_offer(const Creep *c, Offer *offer)
{
    const Value *window = case_value(c->input, "output", "window");
    const Preset *s = &c->shape;
    offer->fields = offer->probed = (1U << CREEP_FIELDS) - 1;
    offer->pictures = 1U << CREEP_SPEED | 1U << CREEP_PRESSURE | 1U << CREEP_VORTICITY;
    offer->streamlines = CREEP_STREAM;
    if (s->has_fence)
        offer->close_up =
            (Box){{s->feet[0].x - 1.5 * s->unit, 0}, {s->feet[1].x + 2.5 * s->unit, fmin(1.8 * s->unit, s->height)}};
    if (!window)
        return RHEI_OK;
    const Box box = offer->close_up = box_around((const Point *)window->numbers, 2);
    return box.high.x > box.low.x && box.high.y > box.low.y
               ? RHEI_OK
               : REJECT(c->ctx, window->place,
                        "window has no area; it takes x and y of one corner, and then of the opposite one");
}

static Status create(const Setup *setup, void **self, Offer *offer)
{
    Creep *c = *self = context_alloc(setup->ctx, 1, sizeof *c);
    NEED(c);
    *c = (Creep){setup->ctx, setup->input, setup->device, setup->grid->triangles};
    TRY(shape_read(c->ctx, c->input, &c->shape));
    TRY(read_fluid(c));
    measure_mesh(c);
    NEED(c->state = context_alloc(c->ctx, (size_t)c->unknowns, sizeof *c->state));
    NEED(c->forces = context_alloc(c->ctx, (size_t)c->unknowns, sizeof *c->forces));
    TRY(conditions_read(c));
    TRY(velocities_impose(c));
    (void)make_offer(c, offer);

    TRY(creep_check_stations(c));
    TRY(system_create(c));
    return stages_create(c);
}

static Status start(void *self, const Recorder *recorder, const Owner *probes)
{
    (void)probes;
    ((Creep *)self)->recorder = *recorder;
    return RHEI_OK;
}

static Status read_charts(void *self, Charts *charts)
{
    TRY(creep_chart_walls(self, charts));
    return eddies_chart(self, charts);
}

const Model creeping_flow_model = {
    .name = "creeping-flow",
    .summary = "slow viscous flow past fences and other obstacles, by finite elements",
    .schema = creeping_schema,
    .starter = creeping_starter,
    .fields = plain_fields,
    .field_count = CREEP_FIELDS,
    .picture = CREEP_SPEED,
    .profile = CREEP_SPEED,
    .ground = NO_FIELD,
    .adapt = adapt,
    .lay_out = creep_lay_out,
    .footprint = footprint,
    .create = create,
    .start = start,
    .advance = creep_advance,
    .read_field = creep_read_field,
    .keep = creep_keep,
    .report = creep_report,
    .read_history = creep_read_history,
    .read_charts = read_charts,
    .read_stream_levels = creep_read_stream_levels,
};
