/* [exact]: how far fields are from given values. */
#include "core/text.h"
#include "grid/sample.h"
#include "grid/triangles.h"
#include "run/run.h"

enum { MOST_TRIED_CELLS = 100000 };

static Status read_entry(rhei_run *run, const IniEntry *entry, Exact *exact)
{
    Suggestion suggestion = {.word = entry->key};
    for (exact->field = 0; exact->field < run->model->field_count; exact->field++) {
        const FieldSpec *field = &run->model->fields[exact->field];
        exact->key = (KeySpec){field->name, KEY_FUNCTION, field->unit,
                               .variables = OF_X | OF_Y | OF_T | (run->model->ground == NO_FIELD ? 0 : OF_Z)};
        if (text_equal(entry->key, field->name))
            return value_read(&run->input.reader, &exact->key, entry->text, entry->place, &exact->value);
        suggestion_offer(&suggestion, field->name);
    }
    return REJECT(&run->ctx, entry->place, "unknown field \"%.80s\" in [exact]%s", entry->key,
                  suggestion_hint(&suggestion, ""));
}

Status exact_read(rhei_run *run)
{
    const IniSection *section = ini_section(&run->ini, "exact", NULL);
    run->exact_count = section ? section->entries.count : 0;
    NEED(run->exacts = context_alloc(&run->ctx, run->exact_count, sizeof *run->exacts));
    for (size_t i = 0; section && i < run->exact_count; i++)
        (void)read_entry(run, &section->entries.items[i], &run->exacts[i]);
    return run->ctx.error.status;
}

typedef struct {
    double l1, l2, max, relative;
} Norms;

typedef struct {
    double weight, sum, squares, largest, size;
} Misses;

static void add_miss(Misses *m, double weight, double found, double wanted)
{
    const double difference = fabs(found - wanted);
    *m = (Misses){m->weight + weight, m->sum + weight * difference, m->squares + weight * difference * difference,
                  fmax(m->largest, difference), m->size + weight * fabs(wanted)};
}

/* On triangles the means are integrals, since those differ in size by many decades. */
static Misses measure(const Grid *grid, const Value *exact, const double *found, const double *wanted)
{
    const Triangulation *mesh = grid->triangles;
    Misses m = {0};
    FOR_OWN_CELLS (k, grid)
        if (!grid->active || grid->active[k])
            add_miss(&m, !mesh, found[k], wanted[k]);
    for (int32_t k = 0; mesh && k < TRIANGLE_POINTS * (int32_t)mesh->triangles.count; k++) {
        const int32_t t = k / TRIANGLE_POINTS, q = k % TRIANGLE_POINTS;
        const Point at = mesh_point(mesh, t, quadrature_point(q));
        add_miss(&m, quadrature_weight(q) * facet_of(mesh_xy(mesh), &mesh->triangles.items[t]).area,
                 mesh_value(mesh, found, t, quadrature_point(q)),
                 value_at(exact, (double[VAR_COUNT]){[VAR_X] = at.x, [VAR_Y] = at.y}));
    }
    return m;
}

static Status find_norms(Crew *crew, Misses m, Norms *norms)
{
    double *const sums[] = {&m.weight, &m.sum, &m.squares, &m.size};
    for (size_t k = 0; k < COUNT_OF(sums); k++)
        TRY(crew_sum(crew, sums[k]));
    TRY(crew_greatest(crew, &m.largest));
    *norms = (Norms){m.sum / m.weight, sqrt(m.squares / m.weight), isnan(m.sum) ? m.sum : m.largest, m.sum / m.size};
    return RHEI_OK;
}

static Status evaluate(rhei_run *run, const Exact *exact, Sampling *sampling, double time, double **wanted)
{
    if (exact->value.uses & OF_Z)
        TRY(run_fetch_part(run, run->model->ground, wanted));
    else
        NEED(*wanted = context_alloc(&run->ctx, (size_t)grid_cell_count(run->part), sizeof **wanted));
    *sampling = (Sampling){&run->ctx, run->part, *wanted, time};
    return sample_raw(sampling, &exact->value, *wanted);
}

/* A formula need not hold before the end, as x/t does not at 0. On a large grid it is not tried ahead,
 * which could take as long as the solve: where it has no value, neither will its errors. */
Status exact_check(rhei_run *run)
{
    for (size_t i = 0; i < run->exact_count; i++) {
        const Exact *exact = &run->exacts[i];
        if (!run_has_field(run, exact->field))
            return REJECT(&run->ctx, exact->value.place, "this case has no field %s", exact->key.name);
        if (exact->value.kind != VALUE_RASTER && grid_cell_count(&run->grid) > MOST_TRIED_CELLS)
            continue;
        Sampling sampling;
        double *wanted = NULL;
        TRY(evaluate(run, exact, &sampling, run->info.progress.end, &wanted));
        TRY(sample_check(&sampling, &exact->value, wanted));
        context_free(&run->ctx, wanted);
    }
    return RHEI_OK;
}

static Status compare(rhei_run *run, const Exact *exact, Norms *norms)
{
    Sampling sampling;
    double *found = NULL, *wanted = NULL;
    TRY(evaluate(run, exact, &sampling, run->info.progress.time, &wanted));
    TRY(run_fetch_part(run, exact->field, &found));
    TRY(find_norms(run->crew, measure(run->part, &exact->value, found, wanted), norms));
    context_free(&run->ctx, found);
    context_free(&run->ctx, wanted);
    return RHEI_OK;
}

static void add_norms(Results *results, const char *prefix, const char *unit, Norms norms)
{
    const Owner owner = {prefix, NULL};
    results_add_owned(results, owner, "", "error_l1", unit, norms.l1);
    results_add_owned(results, owner, "", "error_l2", unit, norms.l2);
    results_add_owned(results, owner, "", "error_max", unit, norms.max);
    results_add_owned(results, owner, "", "error_relative", NULL, norms.relative);
}

/* The first field has the plain names. With several, each also has them after its own. */
Status exact_report(rhei_run *run)
{
    for (size_t i = 0; i < run->exact_count; i++) {
        const Exact *exact = &run->exacts[i];
        Norms norms = {0};
        if (!run->results.names_only)
            TRY(compare(run, exact, &norms));
        if (i == 0)
            add_norms(&run->results, NULL, exact->key.unit, norms);
        if (run->exact_count > 1)
            add_norms(&run->results, exact->key.name, exact->key.unit, norms);
    }
    return RHEI_OK;
}
