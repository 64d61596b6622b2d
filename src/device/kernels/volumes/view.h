/* Looking at the fields of a model: whole, at the probes, or summed up. */
#ifndef RHEI_KERNELS_VIEW_H
#define RHEI_KERNELS_VIEW_H

#include "kernels/recorder.h"
#include "kernels/volumes/mesh.h"

typedef struct {
    int quantity;
    double *packed;
    double threshold; /* of a survey */
    Recorder recorder;
    double time;
    int per_probe, first_slot; /* channels of each probe, and the first that these quantities fill */
    unsigned probed;           /* a bit for each quantity */
} View;

/* The lowest value at the first point that has it, by its packed index. */
typedef struct {
    double value, index;
} Extreme;

/* Of one quantity over the active points. */
typedef struct {
    Sum integral;
    double volume, magnitude; /* the latter integrates the absolute value */
    Extreme lowest, minus_highest;
    double above, left, right, bottom, top; /* the volume of the points above the threshold, and their box */
} Survey;

KERNEL_FN Survey survey_none(void)
{
    const Survey none = {{0, 0}, 0, 0, {DBL_MAX, 0}, {DBL_MAX, 0}, 0, DBL_MAX, -DBL_MAX, DBL_MAX, -DBL_MAX};
    return none;
}

KERNEL_FN Extreme extreme_merge(Extreme a, Extreme b)
{
    const bool first = a.value < b.value || (a.value == b.value && a.index < b.index);
    const Extreme lower = {first ? a.value : b.value, first ? a.index : b.index};
    return lower;
}

KERNEL_FN Survey survey_merge(Survey a, Survey b)
{
    const Survey both = {sum_merge(a.integral, b.integral),
                         a.volume + b.volume,
                         a.magnitude + b.magnitude,
                         extreme_merge(a.lowest, b.lowest),
                         extreme_merge(a.minus_highest, b.minus_highest),
                         a.above + b.above,
                         real_min(a.left, b.left),
                         real_max(a.right, b.right),
                         real_min(a.bottom, b.bottom),
                         real_max(a.top, b.top)};
    return both;
}

KERNEL_FN Survey survey_point(const Mesh *m, const View *view, double value, int64_t i, int64_t j)
{
    Survey one = survey_none();
    one.volume = mesh_volume(m, i, j);
    one.integral.rounded = one.volume * value;
    one.magnitude = one.volume * fabs(value);
    one.lowest.value = value;
    one.minus_highest.value = -value;
    one.lowest.index = one.minus_highest.index = (double)(j * m->layout.nx + i);
    if (value > view->threshold) {
        one.above = one.volume;
        one.left = one.right = mesh_x(m, i, j);
        one.bottom = one.top = mesh_y(m, i, j);
    }
    return one;
}

KERNEL_FN void view_note(const View *view, int quantity, int64_t probe, double value)
{
    int slot = view->first_slot;
    for (int earlier = 0; earlier < quantity; earlier++)
        slot += (int)(view->probed >> earlier & 1);
    recorder_note(&view->recorder, probe * view->per_probe + slot, view->time, value);
}

/* From NAME_quantity(args, quantity, i, j), makes the kernels NAME_export, NAME_survey and NAME_probe. The last
 * runs over the quantities and the probes. Args begin with a Balance b. */
// NOLINTBEGIN(bugprone-macro-parentheses): Args is a type
#define VIEW_KERNELS(name, Args)                                                                                      \
    KERNEL_FN void name##_export(const Args *args, int64_t i, int64_t j)                                              \
    {                                                                                                                 \
        const Mesh *m = &args->b.mesh;                                                                                \
        args->b.view.packed[j * m->layout.nx + i] =                                                                   \
            mesh_is_active(m, mesh_cell(m, i, j)) ? name##_quantity(args, args->b.view.quantity, i, j) : (double)NAN; \
    }                                                                                                                 \
    KERNEL_FN Survey name##_survey(const Args *args, int64_t i, int64_t j)                                            \
    {                                                                                                                 \
        const Mesh *m = &args->b.mesh;                                                                                \
        if (!mesh_is_active(m, mesh_cell(m, i, j)))                                                                   \
            return survey_none();                                                                                     \
        return survey_point(m, &args->b.view, name##_quantity(args, args->b.view.quantity, i, j), i, j);              \
    }                                                                                                                 \
    KERNEL_FN void name##_probe(const Args *args, int64_t quantity, int64_t index)                                    \
    {                                                                                                                 \
        const Layout *layout = &args->b.mesh.layout;                                                                  \
        const Probe *probe = &args->b.view.recorder.probes[index];                                                    \
        if (!(args->b.view.probed >> quantity & 1))                                                                   \
            return;                                                                                                   \
        double value = 0;                                                                                             \
        FOR_ROLLED (k, PROBE_CELLS) {                                                                                 \
            const int64_t place = probe->cell[k] - layout->origin;                                                    \
            value += probe->weight[k] *                                                                               \
                     name##_quantity(args, (int)quantity, place % layout->stride, place / layout->stride);            \
        }                                                                                                             \
        view_note(&args->b.view, (int)quantity, index, value);                                                        \
    }
// NOLINTEND(bugprone-macro-parentheses)

#endif
