/* The frames of a flood's animation. They are taken between steps as those come, so they do not change the solution. */
#include "output/animation.h"
#include "run/run.h"

#include <stdlib.h>

enum { MOST_STILLS = 48, STILL_PIXELS = 480, LEAST_STEPS = 10 }; /* a frame costs about one step */

bool run_is_filmed(const rhei_run *run)
{
    return run->model->is_animated && !is_steady(run) && run->shared_folder &&
           (run->formats & (1U << FORMAT_ALL | 1U << FORMAT_HTML));
}

static Status take_still(rhei_run *run)
{
    const Sketch sketch = sketch_of(run, STILL_PIXELS);
    double *depths = NULL;
    TRY(sketch_fetch(run, &sketch, 0, &depths));
    TRY(reel_add(&run->ctx, &run->filming.reel, run->info.progress.time, depths,
                 (size_t)grid_cell_count(&sketch.grid)));
    context_free(&run->ctx, depths);
    return RHEI_OK;
}

Status filming_follow(rhei_run *run)
{
    const rhei_progress *now = &run->info.progress;
    Filming *filming = &run->filming;
    const bool is_due = now->time == now->end || (now->time >= filming->next_time && now->steps >= filming->next_step);
    if (!run_is_filmed(run) || !is_due)
        return RHEI_OK;
    filming->next_time = (floor(now->time / now->end * MOST_STILLS) + 1) * now->end / MOST_STILLS;
    filming->next_step = now->steps + LEAST_STEPS;
    return run_output(run, take_still);
}

void filming_keep(rhei_run *run, Archive *archive)
{
    if (!run_is_filmed(run))
        return;
    ARCHIVE(archive, "time of the next still", run->filming.next_time);
    ARCHIVE(archive, "step of the next still", run->filming.next_step);
    ARCHIVE_LIST(archive, "stills", run->filming.reel.stills);
    ARCHIVE_LIST(archive, "reel", run->filming.reel.bytes);
}

Status filming_develop(rhei_run *run)
{
    if (run->filming.reel.stills.count < 2)
        return RHEI_OK;
    const FieldSpec *depth = &run->model->fields[0];
    const Sketch sketch = sketch_of(run, STILL_PIXELS);
    double *greatest = NULL, *ground = NULL;
    TRY(sketch_fetch(run, &sketch, run->model->picture, &greatest));
    TRY(sketch_fetch(run, &sketch, run->model->ground, &ground));
    const MapPlot plot = {
        "", labelled(&run->ctx, depth->title, depth->unit), &sketch.grid, greatest, ground, run->offer.picture_floor};
    size_t size = 0;
    FILE *out = open_memstream(&run->filming.page, &size);
    const Status status = out ? animation_write(&run->ctx, out, &plot, &run->filming.reel, run_is_flume(run)) : RHEI_OK;
    if (!out || fclose(out) != 0)
        return FAIL(&run->ctx, RHEI_RESOURCE, "out of memory");
    NEED(context_defer(&run->ctx, free, run->filming.page));
    return status;
}
