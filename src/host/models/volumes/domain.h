/* What a finite-volume model stands on: its grid and mesh, its clock, and the coefficients that follow that. */
#ifndef RHEI_MODELS_DOMAIN_H
#define RHEI_MODELS_DOMAIN_H

#include "case/clock.h"
#include "grid/mesh.h"
#include "grid/sample.h"
#include "models/model.h"
#include "models/sides.h"

// clang-format off
#define MESH_KEYS(default_radius) PLAIN_GRID_KEYS, SPACING_KEYS, NODE_KEYS, GEOMETRY_KEYS(default_radius)
// clang-format on
#define MESH_HELP "A line along x or y, a rectangle of cells or nodes, or a grid of nodes that is fitted to its walls."

typedef struct {
    const Value *value;
    Coefficient *target;
    real *field; /* the same as the target's, or NULL if that is uniform */
} Varying;

typedef struct {
    Context *ctx;
    const Case *input;
    Grid *grid;
    Device *device;
    Offer *offer;
    Sampling sampling;
    double *scratch; /* packed */
    Mesh mesh, host_mesh;
    Clock clock;
    Segments segments;
    LIST_OF(Varying) varying;
    Recorder recorder;
    Survey *survey; /* on the device */
} Domain;

/* Reads which cells are active, the clock and the segments of the boundary. */
Status domain_open(const Setup *setup, Offer *offer, Domain *domain);

/* Once it is known which cells are active. */
Status domain_measure(Domain *domain, Wrap wrap);

/* For a model whose bounds rest on links that have no negative weight. */
void domain_warn_of_shear(const Domain *domain);

/* Ends the set-up, and passes up its mistakes. */
Status domain_complete(Domain *domain);

static inline bool domain_is_steady(const Domain *domain) { return domain->clock.end == 0; }
static inline Extent domain_extent(const Domain *domain) { return extent_of(&domain->grid->layout); }

/* Sets *target, now and at each domain_refresh. A field is also left in the scratch. NULL leaves it as it is. */
Status domain_coefficient(Domain *domain, const Value *value, Coefficient *target);
Status domain_refresh(Domain *domain, double time);

void domain_keep(Domain *domain, Archive *archive);

/* A coefficient from `packed`, which is uniform if the active cells agree. */
Coefficient domain_upload(const Domain *domain, double *packed);

/* The cells in which the key `area` of a section is above 0, in new memory. */
Status domain_area(Domain *domain, const Section *section, bool **inside);

/* Of `fields` on the device, and what the mesh adds; for a model's footprint. */
Footprint domain_footprint(const Case *input, double fields);

/* How many values of some kind of section are fields. */
int count_fields(const Case *input, const char *kind);

/* ---- Looking at a model ---- */

/* The kernels of VIEW_KERNELS, and the Balance that their arguments begin with. */
typedef struct {
    KernelId export, survey, probe;
    Balance *b;
} Viewer;

#define VIEWER(name, args) ((Viewer){KERNEL_##name##_export, KERNEL_##name##_survey, KERNEL_##name##_probe, &(args)->b})

Status view_field(const Domain *domain, Viewer viewer, int quantity, double *packed);
Status view_survey(const Domain *domain, Viewer viewer, int quantity, double threshold, Survey *survey);

/* Records the quantities of a set in the channels of each probe, from `first_slot` on. */
void view_probes(const Domain *domain, Viewer viewer, unsigned quantities, int first_slot, double time);

/* The place on the map of an extreme. */
Point view_place(const Domain *domain, Extreme extreme);

/* min_NAME, mean_NAME and max_NAME */
void view_report_range(Results *results, const FieldSpec *field, const Survey *survey);

#endif
