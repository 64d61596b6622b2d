/* checkpoint.rhei: all that a run needs to go on, beside its case and the files of its snapshots. */
#include "core/system.h"
#include "output/files.h"
#include "run/run.h"

#include <errno.h>
#include <unistd.h>

static const char *checkpoint_path(rhei_run *run)
{
    if (!run->checkpoint_path)
        run->checkpoint_path = context_format(&run->ctx, "%s/checkpoint.rhei", run->shared_folder);
    return run->checkpoint_path;
}

static const char *first_lacking(const Messages *texts, const Messages *others)
{
    for (size_t k = 0; k < texts->count; k++) {
        size_t other = 0;
        while (other < others->count &&
               strcmp(others->items[(k + other) % others->count].text, texts->items[k].text) != 0)
            other++;
        if (other == others->count)
            return texts->items[k].text;
    }
    return NULL;
}

/* Only the first rank knows the checksums. */
static void keep_case(rhei_run *run, Archive *archive)
{
    Messages stored = archive->is_loading ? (Messages){0} : run->traits;
    archive_texts(archive, "case", &stored);
    if (!archive->is_loading || run->crew->index > 0)
        return;
    const char *now = first_lacking(&run->traits, &stored), *then = first_lacking(&stored, &run->traits);
    if (!now && !then)
        return;
    char reason[4 * RHEI_NAME_SIZE];
    snprintf(reason, sizeof reason, "it is of another case, which %s %.300s%s%.300s", then ? "has" : "lacks",
             then ? then : now, then && now ? ", while this one has " : "", then && now ? now : "");
    archive_refuse(archive, reason);
}

static void keep_run(rhei_run *run, Archive *archive)
{
    const Recorder *recorder = &run->watch.recorder;
    rhei_progress *progress = &run->info.progress;
    keep_case(run, archive);
    ARCHIVE(archive, "time", progress->time);
    ARCHIVE(archive, "steps", progress->steps);
    ARCHIVE(archive, "share", progress->share);
    ARCHIVE(archive, "residual", progress->residual);
    ARCHIVE(archive, "solve seconds", run->info.solve_seconds);
    ARCHIVE(archive, "output seconds", run->info.output_seconds);
    ARCHIVE(archive, "pulse", run->pulse);
    ARCHIVE(archive, "snapshots", run->next_snapshot);
    ARCHIVE_LIST(archive, "segments", run->segments);
    ARCHIVE_LIST(archive, "vtk times", run->vtk_times);
    filming_keep(run, archive);
    archive_texts(archive, "files", &run->files);
    archive_texts(archive, "notes", &run->ctx.notes);
    archive_texts(archive, "warnings", &run->ctx.warnings);
    archive_device(archive, "channels", recorder->channels, (size_t)recorder->channel_count * sizeof(Channel));
    archive_device(archive, "series", recorder->series,
                   (size_t)(recorder->channel_count * recorder->row_count) * sizeof(double));
    if (archive->status == RHEI_OK)
        run->model->keep(run->self, archive);
}

/* The new checkpoint replaces the old only once it is whole and on the disk. */
Status checkpoint_save(rhei_run *run)
{
    NEED(checkpoint_path(run));
    Context scope = {0};
    Draft *draft = NULL;
    Archive archive = {&run->ctx, run->device, run->crew, run->checkpoint_path};
    if (run->options.folder && (archive.status = segment_seal(run)) == RHEI_OK &&
        draft_open(&scope, run->checkpoint_path, &draft) == RHEI_OK)
        archive.file = draft->stream;
    archive_begin_saving(&archive);
    keep_run(run, &archive);
    if (archive_end_saving(&archive) == RHEI_OK && archive.file && draft_commit_durably(draft) == RHEI_OK) {
        run->has_checkpoint = true;
        run->kept_segments = run->segments.count;
    }
    run->last_checkpoint = wall_seconds();
    TRY(context_merge(&run->ctx, &scope));
    return archive.status != RHEI_OK ? archive.status : crew_agree(run->crew);
}

Status checkpoint_load(rhei_run *run)
{
    if (!run->shared_folder)
        return FAIL(&run->ctx, RHEI_BAD_INPUT, "a restart needs the folder of the run that it continues");
    NEED(checkpoint_path(run));
    if (run->options.folder && access(run->checkpoint_path, F_OK) == 0)
        TRY(folder_claim(&run->ctx, run->options.folder, &run->claim));
    TRY(crew_agree(run->crew));
    Archive archive = {&run->ctx, run->device, run->crew, run->checkpoint_path, fopen(run->checkpoint_path, "rbe")};
    if (!archive.file)
        return FAIL(&run->ctx, RHEI_BAD_INPUT, "cannot restart from \"%s\": %s", archive.path,
                    errno == ENOENT ? "there is no such checkpoint; a run that has finished leaves none"
                                    : strerror(errno));
    if (archive_begin_loading(&archive) == RHEI_OK)
        keep_run(run, &archive);
    fclose(archive.file);
    TRY(archive.status);
    run->has_checkpoint = true;
    run->kept_segments = run->segments.count;
    run->results_are_current = false;
    return run->options.folder ? segments_check(run) : RHEI_OK;
}

void checkpoint_warn_of_older(rhei_run *run)
{
    if (run->options.folder && checkpoint_path(run) && access(run->checkpoint_path, F_OK) == 0)
        warn(&run->ctx, (Place){run->checkpoint_path, 0},
             "this run starts anew, and may replace this checkpoint; --restart would continue it");
}

void checkpoint_discard(rhei_run *run)
{
    if (run->has_checkpoint && run->options.folder)
        unlink(run->checkpoint_path);
    run->has_checkpoint = false;
    run->kept_segments = 0;
}
