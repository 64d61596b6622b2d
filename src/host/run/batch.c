/* Advances runs of one model side by side, with one launch for all. A run alone is a batch of one. */
#include "run/run.h"

/* Cell-steps of each member in a launch. A CPU works through the members, and must still heed an interruption
 * soon. A GPU takes them all at once. */
static double effort_for(const Convoy *convoy, size_t count)
{
    const double alone = 4e6, on_gpu = 5e5, all_on_cpu = 4e7;
    return device_info(convoy->device)->is_host ? fmin(alone, all_on_cpu / (double)count) : on_gpu;
}

Status convoy_create(Context *ctx, Device *device, const Batching *batching, size_t room, Convoy *convoy)
{
    *convoy = (Convoy){device,
                       batching,
                       context_alloc(ctx, room, batching->member_size),
                       device_alloc(device, room, batching->member_size),
                       context_alloc(ctx, room, sizeof(Pulse)),
                       device_alloc(device, room, sizeof(Pulse))};
    NEED(convoy->members && convoy->pulses);
    return device_status(device);
}

Status convoy_launch(const Convoy *convoy, rhei_run *const *runs, size_t count)
{
    const Batching *batching = convoy->batching;
    for (size_t k = 0; k < count; k++)
        memcpy(convoy->members + k * batching->member_size,
               batching->prepare(runs[k]->self, runs[k]->target, effort_for(convoy, count)), batching->member_size);
    device_upload(convoy->device, convoy->device_members, convoy->members, count * batching->member_size);
    device_launch(convoy->device, batching->kernel, (Extent){1, (int64_t)count},
                  &(Batch){convoy->device_members, convoy->device_pulses}, NULL);
    TRY(device_download(convoy->device, convoy->pulses, convoy->device_pulses, count * sizeof(Pulse)));
    for (size_t k = 0; k < count; k++) {
        runs[k]->pulse = convoy->pulses[k];
        runs[k]->results_are_current = false;
    }
    return RHEI_OK;
}
