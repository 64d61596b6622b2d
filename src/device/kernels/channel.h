/* The family of kernels of the channel model. A reach has few cells and takes many steps, so one team runs it. */
#ifndef RHEI_KERNELS_CHANNEL_H
#define RHEI_KERNELS_CHANNEL_H

#include "kernels/channel/backwater.h"
#include "kernels/channel/control.h"
#include "kernels/channel/maccormack.h"

KERNEL_FN void river_take_step(const River *r, Team team)
{
    const RiverStep step = {r->ledger->dt, r->ledger->dt / r->dx, r->ledger->end};
    for (int64_t i = team.rank; r->lateral_count > 0 && i < r->count; i += team.size)
        river_supply(r, i);
    if (river_has_fixed_surface(r))
        exner_step(r, team, step);
    else if (r->scheme != RIVER_FINITE_VOLUME)
        r->cells.outlines ? maccormack_step(r, team, true, step) : maccormack_step(r, team, false, step);
    else
        r->cells.outlines ? volumes_step(r, team, true, step) : volumes_step(r, team, false, step);
}

/* Closes the books of a step, if one has been taken, and plans the next, if one is wanted. */
KERNEL_FN void river_turn(const River *r, Team team, bool stepped, bool goes_on)
{
    const double change = stepped && r->settling ? river_change(r, team) : 0;
    const double speed = team_greatest(team, r->rows.speed, r->count);
    RiverLedger *ledger = r->ledger;
    Pulse *pulse = &ledger->pulse;
    if (team.rank == 0) {
        pulse->time = stepped ? ledger->end : pulse->time;
        pulse->steps += stepped;
        pulse->state = speed == REAL_MAX ? PULSE_NOT_FINITE : pulse->state;
        if (stepped && r->settling)
            settling_note(r->settling, pulse, change);
        ledger->dt = 0;
        if (goes_on && pulse->state == PULSE_GOING && pulse->time < r->target)
            river_plan(r, speed);
    }
    team_sync();
}

KERNEL_FN void river_march(const River *r, Team team)
{
    for (int64_t step = 0;; step++) {
        river_turn(r, team, step > 0, step < r->most_steps);
        if (step > 0 || r->is_new)
            river_record(r, team, r->ledger->pulse.time);
        if (r->ledger->dt == 0)
            return;
        river_take_step(r, team);
    }
}

/* The direct step has made the grid, so its profile is there from the start. */
KERNEL_FN void river_find_profile(const River *r, Team team)
{
    if (r->scheme == RIVER_STANDARD_STEP) {
        backwater_solve(r, team);
        for (int64_t i = team.rank; i < r->count; i += team.size)
            river_commit_depth(r, i, 0);
    }
    const double speed = team_greatest(team, r->rows.speed, r->count);
    river_record(r, team, 0);
    if (team.rank == 0) {
        r->ledger->pulse.state = speed == REAL_MAX ? PULSE_NOT_FINITE : PULSE_SETTLED;
        r->ledger->pulse.steps = 1;
    }
}

KERNEL_FN void river_advance(const Batch *batch, Team team)
{
    const River *r = (const River *)batch->members + team.index;
    if (r->scheme != RIVER_STANDARD_STEP && r->scheme != RIVER_DIRECT_STEP)
        river_march(r, team);
    else if (r->target > 0)
        river_find_profile(r, team);
    if (team.rank == 0)
        batch->pulses[team.index] = r->ledger->pulse;
}

#endif
