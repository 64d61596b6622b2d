/* The soils of a case: their properties cell by cell or, by water content, as one table. */
#include "models/unsaturated/ground.h"

#include <stdio.h>

/* A soil's own value, or else that of [soil]. */
static const Value *property(const Ground *g, const Section *soil, const char *key)
{
    const Value *own = section_value(soil, key);
    return own ? own : case_value(g->domain.input, "soil", key);
}

static SoilLaw law_of(const Ground *g, const Section *soil)
{
    const Value *law = property(g, soil, "law");
    return law ? (SoilLaw)law->choice : property(g, soil, "diffusivity") ? LAW_DIFFUSIVITY : LAW_VAN_GENUCHTEN;
}

/* ---- Checks ---- */

static void check_keys(const Ground *g, const Section *soil)
{
    enum {
        GENUCHTEN = 1 << LAW_VAN_GENUCHTEN,
        RETENTION = GENUCHTEN | 1 << LAW_GARDNER,
        BY_CONTENT = 1 << LAW_DIFFUSIVITY
    };
    static const struct {
        const char *key;
        unsigned needed, allowed;
    } rules[] = {{"saturated_content", RETENTION, RETENTION | BY_CONTENT},
                 {"alpha", RETENTION, RETENTION},
                 {"n", GENUCHTEN, GENUCHTEN},
                 {"connectivity", 0, GENUCHTEN},
                 {"conductivity", RETENTION, RETENTION | BY_CONTENT},
                 {"diffusivity", BY_CONTENT, BY_CONTENT},
                 {"specific_storage", 0, RETENTION}};
    Context *ctx = g->domain.ctx;
    const SoilLaw law = law_of(g, soil);
    const char *law_name = soil->spec->keys[1].choices[law];
    for (size_t k = 0; k < COUNT_OF(rules); k++) {
        const Value *own = section_value(soil, rules[k].key);
        if (rules[k].needed >> law & 1 && !property(g, soil, rules[k].key))
            (void)REJECT(ctx, soil->place, "%s needs the key \"%s\" for law = %s", soil->label, rules[k].key, law_name);
        if (own && !(rules[k].allowed >> law & 1))
            (void)REJECT(ctx, own->place, "%s does not go with law = %s", rules[k].key, law_name);
    }
    const Value *conductivity = property(g, soil, "conductivity"), *area = section_value(soil, "area");
    if (conductivity && law != LAW_DIFFUSIVITY && (conductivity->uses & OF_THETA || value_is_zero(conductivity)))
        (void)REJECT(ctx, conductivity->place, "with law = %s, conductivity is that at saturation, and above 0",
                     law_name);
    if (!area != !soil->name && (area || case_count(g->domain.input, "soil") > 1))
        (void)REJECT(ctx, soil->place, "%s",
                     area ? "[soil] fills the grid; give a layer a name, as in [soil.clay]"
                          : "a named soil needs the key \"area\"");
}

static Status choose_form(Ground *g)
{
    Context *ctx = g->domain.ctx;
    const Case *input = g->domain.input;
    const Value *form = case_value(input, "solver", "form"), *scheme = case_value(input, "solver", "scheme");
    Soil *s = &g->soil;
    s->has_retention = true;
    FOR_EACH_SECTION (soil, input, "soil")
        s->has_retention &= law_of(g, soil) != LAW_DIFFUSIVITY;
    const bool needs_content = !s->has_retention || scheme->choice != STEP_IMPLICIT;
    s->by_content = form ? form->choice == 1 : needs_content;
    if (form && needs_content && !s->by_content)
        return REJECT(ctx, form->place, "form = mixed needs a retention law and an implicit scheme");
    if (s->by_content && (case_count(input, "soil") > 1 || count_fields(input, "soil") > 0))
        return REJECT(ctx, form ? form->place : case_next(input, "soil", NULL)->place,
                      "the water content is continuous only in one uniform soil; layers need a retention law, form = "
                      "mixed and an implicit scheme");
    return RHEI_OK;
}

/* ---- Cell by cell ---- */

/* Paints one soil over those before it. Without a key it paints the law. */
static Status paint(Ground *g, const Section *soil, const char *key, double fallback, double *values)
{
    Domain *domain = &g->domain;
    Grid within = *domain->grid; /* a value need exist only there */
    if (section_value(soil, "area"))
        TRY(domain_area(domain, soil, &within.active));
    const Value *value = key ? property(g, soil, key) : NULL;
    if (value)
        TRY(sample_field(&(Sampling){.ctx = domain->ctx, .grid = &within}, value, domain->scratch));
    for (int64_t k = 0; k < grid_cell_count(&within); k++)
        if (!within.active || within.active[k])
            values[k] = value ? domain->scratch[k] : key ? fallback : (double)law_of(g, soil);
    if (section_value(soil, "area"))
        context_free(domain->ctx, within.active);
    return RHEI_OK;
}

static Status reject_cell(const Ground *g, int64_t index, const char *problem)
{
    const Grid *grid = g->domain.grid;
    char cell[RHEI_NAME_SIZE];
    grid_describe_cell(grid, index % grid->layout.nx, index / grid->layout.nx, cell, sizeof cell);
    return REJECT(g->domain.ctx, case_next(g->domain.input, "soil", NULL)->place, "%s at %s", problem, cell);
}

static Status read_property(Ground *g, const char *key, double fallback, double *values, Coefficient *coefficient)
{
    const Grid *grid = g->domain.grid;
    const Section *base = case_section(g->domain.input, "soil");
    for (int64_t k = 0; k < grid_cell_count(grid); k++)
        values[k] = NAN;
    if (base)
        TRY(paint(g, base, key, fallback, values));
    FOR_EACH_SECTION (soil, g->domain.input, "soil")
        if (soil != base)
            TRY(paint(g, soil, key, fallback, values));
    for (int64_t k = 0; k < grid_cell_count(grid); k++)
        if (isnan(values[k]) && (!grid->active || grid->active[k]))
            return reject_cell(g, k, "there is no soil");
    *coefficient = domain_upload(&g->domain, values);
    return RHEI_OK;
}

static Status read_properties(Ground *g)
{
    Soil *s = &g->soil;
    const int64_t cells = grid_cell_count(g->domain.grid);
    double *values = context_alloc(g->domain.ctx, (size_t)cells, sizeof *values);
    NEED(values && (g->residual = context_alloc(g->domain.ctx, (size_t)cells, 2 * sizeof *values)));
    g->saturated = g->residual + cells;
    TRY(read_property(g, NULL, 0, values, &s->law));
    TRY(read_property(g, "residual_content", 0, g->residual, &s->residual));
    TRY(read_property(g, "saturated_content", 1, g->saturated, &s->saturated));
    TRY(read_property(g, "alpha", 1, values, &s->alpha));
    TRY(read_property(g, "n", 2, values, &s->n));
    TRY(read_property(g, "connectivity", 0.5, values, &s->connectivity));
    TRY(read_property(g, "specific_storage", 0, values, &s->storage));
    if (s->has_retention)
        TRY(read_property(g, "conductivity", 0, values, &s->conductivity));
    for (int64_t k = 0; k < cells; k++) {
        if (g->saturated[k] <= g->residual[k])
            return reject_cell(g, k, "saturated_content is not above residual_content");
        g->typical_conductivity = s->has_retention ? fmax(g->typical_conductivity, values[k]) : 0;
    }
    context_free(g->domain.ctx, values);
    return RHEI_OK;
}

/* ---- By water content ---- */

static Status value_at_content(Context *ctx, const Value *value, double content, double *number)
{
    *number = value ? value_at(value, (const double[VAR_COUNT]){[VAR_THETA] = content}) : 0;
    if (!value || range_allows(value->key->range, *number))
        return RHEI_OK;
    char where[RHEI_NAME_SIZE];
    snprintf(where, sizeof where, " at theta = %.6g (residual_content and saturated_content set the range)", content);
    return value_check(ctx, value->key, value->place, *number, where);
}

/* D = K/C has no value at either end, so those are taken half an interval inside. */
static SoilRow row_of_retention(const Soil *s, int row)
{
    const Retention soil = soil_retention(s, 0);
    const Wetness w =
        wetness_at(soil, head_at_saturation(soil, fmin(fmax(row, 0.5), SOIL_INTERVALS - 0.5) / SOIL_INTERVALS));
    const double full = s->conductivity.uniform;
    return (SoilRow){0, full * w.mobility / ((soil.saturated - soil.residual) * w.slope),
                     row == 0                ? 0
                     : row == SOIL_INTERVALS ? full
                                             : full * w.mobility};
}

static Status tabulate(Ground *g)
{
    Soil *s = &g->soil;
    const Section *soil = case_next(g->domain.input, "soil", NULL);
    SoilRow *rows = context_alloc(g->domain.ctx, SOIL_INTERVALS + 1, sizeof *rows);
    NEED(rows);
    g->table = (SoilTable){rows, s->residual.uniform, (s->saturated.uniform - s->residual.uniform) / SOIL_INTERVALS};
    for (int row = 0; row <= SOIL_INTERVALS; row++) {
        const double content = g->table.first + row * g->table.interval;
        if (s->has_retention) {
            rows[row] = row_of_retention(s, row);
        } else {
            TRY(value_at_content(g->domain.ctx, section_value(soil, "diffusivity"), content, &rows[row].diffusivity));
            TRY(value_at_content(g->domain.ctx, section_value(soil, "conductivity"), content, &rows[row].conductivity));
        }
        if (row > 0)
            rows[row].potential =
                rows[row - 1].potential + 0.5 * g->table.interval * (rows[row - 1].diffusivity + rows[row].diffusivity);
    }
    s->conductivity.uniform = 1;
    s->table = g->table;
    s->table.rows = device_clone(g->domain.device, rows, SOIL_INTERVALS + 1, sizeof *rows);
    return RHEI_OK;
}

Status ground_read_soils(Ground *g)
{
    Context *ctx = g->domain.ctx;
    if (case_count(g->domain.input, "soil") == 0)
        return REJECT(ctx, case_section(g->domain.input, "case")->place, "the case needs a section [soil]");
    FOR_EACH_SECTION (soil, g->domain.input, "soil")
        check_keys(g, soil);
    (void)choose_form(g);
    TRY(ctx->error.status);
    TRY(read_properties(g));
    return g->soil.by_content ? tabulate(g) : RHEI_OK;
}
