/* Launches the kernels of kernels/volumes/view.h. */
#include "models/volumes/domain.h"

Status view_field(const Domain *domain, Viewer viewer, int quantity, double *packed)
{
    const size_t bytes = (size_t)grid_cell_count(domain->grid) * sizeof *packed;
    viewer.b->view = (View){.quantity = quantity, .packed = device_staging(domain->device, packed, bytes)};
    device_launch(domain->device, viewer.export, domain_extent(domain), viewer.b, NULL);
    return device_download(domain->device, packed, viewer.b->view.packed, bytes);
}

Status view_survey(const Domain *domain, Viewer viewer, int quantity, double threshold, Survey *survey)
{
    viewer.b->view = (View){.quantity = quantity, .threshold = threshold};
    device_launch(domain->device, viewer.survey, domain_extent(domain), viewer.b, domain->survey);
    return device_download(domain->device, survey, domain->survey, sizeof *survey);
}

void view_probes(const Domain *domain, Viewer viewer, unsigned quantities, int first_slot, double time)
{
    viewer.b->view = (View){.recorder = domain->recorder,
                            .time = time,
                            .per_probe = __builtin_popcount(domain->offer->probed),
                            .first_slot = first_slot,
                            .probed = quantities};
    const Extent extent = {MOST_FIELDS - __builtin_clz(quantities), domain->recorder.probe_count};
    device_launch(domain->device, viewer.probe, extent, viewer.b, NULL);
}

Point view_place(const Domain *domain, Extreme extreme)
{
    const double nx = (double)domain->grid->layout.nx;
    return grid_to_map(domain->grid, (Point){fmod(extreme.index, nx) + 0.5, floor(extreme.index / nx) + 0.5});
}

void view_report_range(Results *results, const FieldSpec *field, const Survey *survey)
{
    const Owner nobody = {NULL, NULL};
    results_add_owned(results, nobody, "min_", field->name, field->unit, survey->lowest.value);
    results_add_owned(results, nobody, "mean_", field->name, field->unit, sum_value(survey->integral) / survey->volume);
    results_add_owned(results, nobody, "max_", field->name, field->unit, -survey->minus_highest.value);
}
