/* A flow in a checkpoint. */
#include "models/incompressible/vessel.h"

static void keep_fields(const Viscous *f, Archive *archive)
{
    for (FlowEquation e = 0; e < EQ_COUNT; e++) {
        archive_field(archive, "values", &f->layout, f->values[e]);
        archive_field(archive, "deferred", &f->layout, f->deferred[e]);
        archive_field(archive, "previous", &f->layout, f->previous[e]);
        archive_field(archive, "history", &f->layout, f->history[e]);
    }
    for (int axis = 0; axis < 2; axis++)
        archive_field(archive, "mobility", &f->layout, f->mobility[axis]);
    archive_field(archive, "eddy viscosity", &f->layout, f->eddy_viscosity);
    archive_field(archive, "production", &f->layout, f->production);
    archive_field(archive, "stability", &f->layout, f->stability);
}

void vessel_keep(void *self, Archive *archive)
{
    Vessel *v = self;
    keep_fields(&v->flow, archive);
    archive_bytes(archive, "borders", v->borders.items, v->borders.count * sizeof(Ghost));
    archive_device(archive, "borders", v->device_borders, v->borders.count * sizeof(Ghost));
    ARCHIVE(archive, "relaxation", v->flow.relaxation);
    ARCHIVE(archive, "time rate", v->flow.time_rate);
    ARCHIVE(archive, "scales", v->scales);
    ARCHIVE(archive, "iterations", v->iterations);
    ARCHIVE(archive, "residuals", v->last);
    ARCHIVE(archive, "peak", v->peak);
    ARCHIVE_LIST(archive, "residual history", v->history);
    ARCHIVE(archive, "guard", v->guard);
    ARCHIVE(archive, "pace", v->pace);
    ARCHIVE(archive, "flow time", v->time);
    ARCHIVE(archive, "last step", v->last_step);
    solver_keep(v->pressure_solver, archive, false);
}
