/* The launches of one step, by each scheme. */
#include "models/shallow_water/flood.h"

void flood_launch_start(Flood *flood)
{
    Device *device = flood->setup.device;
    const Extent all = extent_of(&flood->args.fields.layout);
    SwExtremes *found = &flood->args.ledger->found;
    if (!flood->patches.corners)
        flood_launch(flood, KERNEL_sw_start, all, &flood->args.fields, found);
    else if (flood->scheme == SW_MUSCL_HANCOCK)
        launch_hancock_start(device, all, &flood->fitted, found);
    else
        launch_nodes_start(device, all, &flood->fitted, found);
}

static void step_hancock(const Flood *flood, Device *device, Extent all, Extent rim)
{
    const SwFitted *a = &flood->fitted;
    if (flood->is_supplied) {
        launch_hancock_predict_fully(device, all, a);
    } else {
        launch_hancock_predict(device, all, a);
        launch_hancock_predict_rim(device, rim, a);
    }
    launch_hancock_faces(device, all, a);
    launch_hancock_faces_rim(device, rim, a);
    launch_hancock_update(device, all, a, &flood->args.ledger->found);
}

static void step_nodes(const Flood *flood, Device *device, Extent all, Extent rim)
{
    const SwFitted *a = &flood->fitted;
    SwFitted second = *a;
    second.second = true;
    launch_nodes_smooth(device, all, a);
    if (flood->scheme == SW_MACCORMACK) {
        const Extent inner = {all.nx - 2, all.ny - 2};
        launch_maccormack_predict(device, inner, a);
        launch_maccormack_rim(device, rim, a);
        launch_maccormack_correct(device, inner, a);
        launch_maccormack_rim(device, rim, &second);
    } else if (flood->scheme == SW_BEAM_WARMING) {
        launch_beam_warming_begin(device, all, a);
        launch_beam_warming_solve(device, (Extent){1, all.ny}, a);
        launch_beam_warming_solve(device, (Extent){1, all.nx}, &second);
        launch_beam_warming_end(device, all, a);
    } else {
        launch_ni_balance(device, (Extent){all.nx - 1, all.ny - 1}, a);
        launch_ni_update(device, all, a);
    }
    launch_nodes_survey(device, all, a, &flood->args.ledger->found);
}

void flood_launch_works(const Flood *flood)
{
    SwCulvertArgs culverts = flood->culverts;
    culverts.fields = flood->args.fields;
    flood_launch(flood, KERNEL_sw_culverts, (Extent){culverts.culvert_count > 0, 1}, &culverts, NULL);
    flood_launch(flood, KERNEL_sw_weirs, (Extent){flood->weir_count, 1}, &flood->args.fields, NULL);
    flood_launch(flood, KERNEL_sw_meter, (Extent){flood->face_count, 1}, &flood->args, NULL);
}

void flood_launch_step(Flood *flood, int queued)
{
    Device *device = flood->setup.device;
    const SwControlArgs *args = &flood->args;
    const Extent all = extent_of(&args->fields.layout), faces = {flood->face_count, 1};
    if (flood->patches.corners) {
        const bool odd = flood->ledger.plan.odd != queued % 2; /* only spare steps follow a spare one */
        flood->fitted.now = sw_state(&args->fields, odd);
        flood->fitted.next = sw_state(&args->fields, !odd);
        (flood->scheme == SW_MUSCL_HANCOCK ? step_hancock : step_nodes)(flood, device, all,
                                                                        (Extent){flood->rim_count, 1});
        launch_fitted_meter(device, faces, &flood->fitted);
    } else {
        flood_launch_works(flood);
        flood_launch(flood, KERNEL_sw_step, all, &args->fields, &args->ledger->found);
    }
    if (args->settling)
        flood_launch(flood, KERNEL_sw_change, all, &args->fields, &args->ledger->change);
}
