/* Ports during a run: their values, their channels and their totals. */
#include "models/volumes/ports.h"

#include <stdio.h>

static size_t packed_index(const Ports *ports, const Port *port)
{
    return (size_t)(port->j * ports->domain->grid->layout.nx + port->i);
}

/* ---- Values ---- */

static Status sample_raster(Ports *ports, const PortGroup *group, size_t slot)
{
    Domain *domain = ports->domain;
    const Value *value = group->values[slot];
    TRY(sample_raw(&domain->sampling, value, domain->scratch));
    for (size_t k = group->first; k < group->first + group->count; k++) {
        const Port *port = &ports->list.items[k];
        const double number = ports->given[k].value[slot] = domain->scratch[packed_index(ports, port)];
        if (!range_allows(value->key->range, number))
            return sample_reject(&domain->sampling, value, port->i, port->j, number);
    }
    return RHEI_OK;
}

static Status sample_slot(Ports *ports, const PortGroup *group, size_t slot, double time)
{
    const Value *value = group->values[slot];
    if (value && value->kind == VALUE_RASTER)
        return sample_raster(ports, group, slot);
    Sampling sampling = ports->domain->sampling;
    sampling.time = time;
    double number = group->defaults[slot];
    for (size_t k = group->first; k < group->first + group->count; k++) {
        if (value && (k == group->first || value->uses & OF_XY))
            TRY(sample_point(&sampling, value, ports->places.items[k], &number));
        ports->given[k].value[slot] = number;
    }
    return RHEI_OK;
}

static bool varies(const Value *value) { return value && value->uses & OF_T; }

Status ports_refresh(Ports *ports, double level_time, double rate_time)
{
    for (size_t g = 0; ports->varies && g < ports->groups.count; g++) {
        const PortGroup *group = &ports->groups.items[g];
        bool changed = false;
        for (size_t slot = 0; slot < PORT_VALUES; slot++) {
            changed |= varies(group->values[slot]);
            if (varies(group->values[slot]))
                TRY(sample_slot(ports, group, slot, group->is_rate ? rate_time : level_time));
        }
        if (changed && group->count > 0)
            device_upload(ports->domain->device, ports->device_given + group->first, ports->given + group->first,
                          group->count * sizeof(PortGiven));
    }
    return RHEI_OK;
}

/* ---- Completing the set-up ---- */

static Status sample_group(Ports *ports, const PortGroup *group)
{
    Domain *domain = ports->domain;
    if (group->count == 0)
        return RHEI_OK;
    const Point middle = grid_to_map(domain->grid, ports->places.items[group->first + group->count / 2]);
    for (size_t slot = 0; slot < PORT_VALUES; slot++) {
        ports->varies |= varies(group->values[slot]);
        TRY(clock_follow(&domain->clock, group->values[slot], middle.x, middle.y));
        TRY(sample_slot(ports, group, slot, clock_within(0, domain->clock.end, 0)));
    }
    return RHEI_OK;
}

/* Joins the ports of each point in a list. The scratch holds the head of each. */
static void link_ports(Ports *ports)
{
    double *head = ports->domain->scratch;
    Port *list = ports->list.items;
    for (size_t k = 0; k < ports->list.count; k++)
        head[packed_index(ports, &list[k])] = NO_PORT;
    for (size_t k = ports->list.count; k-- > 0;) {
        Port *port = &list[k];
        port->next = (int64_t)head[packed_index(ports, port)];
        head[packed_index(ports, port)] = (double)k;
        port->leads = true;
        FOR_EACH_PORT (later, list, port->next) {
            list[later].leads = false;
            port->kind = port->holds && list[later].holds ? PORT_IDLE : port->kind;
        }
        port->holds &= port->kind != PORT_IDLE;
    }
}

static const real *mark_held(const Ports *ports)
{
    const Domain *domain = ports->domain;
    bool any = false;
    for (size_t k = 0; k < ports->list.count; k++) {
        const Port *port = &ports->list.items[k];
        if (port->holds && !any)
            memset(domain->scratch, 0, (size_t)grid_cell_count(domain->grid) * sizeof *domain->scratch);
        if (port->holds)
            domain->scratch[packed_index(ports, port)] = port->side == SIDE_COUNT ? HELD_INSIDE : HELD_ON_EDGE;
        any |= port->holds;
    }
    return any ? field_create(domain->device, &domain->grid->layout, domain->scratch) : NULL;
}

Status ports_complete(Ports *ports)
{
    Domain *domain = ports->domain;
    Device *device = domain->device;
    const size_t count = ports->list.count;
    NEED(ports->given = context_alloc(domain->ctx, count, sizeof *ports->given));
    NEED(ports->tallies = context_alloc(domain->ctx, ports->groups.count, sizeof *ports->tallies));
    for (size_t g = 0; g < ports->groups.count; g++) {
        const PortGroup *group = &ports->groups.items[g];
        (void)sample_group(ports, group);
        ports->tallies[g] = (PortTally){(int64_t)group->first, (int64_t)group->count};
    }
    TRY(domain->ctx->error.status);
    link_ports(ports);
    Balance *b = ports->b;
    b->mesh = domain->mesh;
    b->held = mark_held(ports);
    ports->anchors |= b->held != NULL;
    b->ports = device_clone(device, ports->list.items, count, sizeof(Port));
    b->given = ports->device_given = device_clone(device, ports->given, count, sizeof(PortGiven));
    b->states = device_alloc(device, count, sizeof(PortState));
    b->rim = device_alloc(device, 2 * (size_t)(b->mesh.layout.nx + b->mesh.layout.ny), sizeof(RimFlow));
    b->kept = !domain_is_steady(domain);
    ports->device_tallies = device_clone(device, ports->tallies, ports->groups.count, sizeof(PortTally));
    ports->device_gauges = device_clone(device, ports->gauges.items, ports->gauges.count, sizeof(Gauge));
    return device_status(device);
}

/* ---- Reading ---- */

void ports_record(const Ports *ports, double time)
{
    const Domain *domain = ports->domain;
    const int64_t first_channel = domain->recorder.channel_count - (int64_t)domain->offer->channels.count;
    if (ports->gauges.count > 0)
        launch_ports_gauge(domain->device, &(GaugeArgs){ports->device_gauges, (int64_t)ports->gauges.count,
                                                        first_channel, ports->b->states, domain->recorder, time});
}

Status ports_read(Ports *ports)
{
    Device *device = ports->domain->device;
    launch_ports_tally(device, (Extent){(int64_t)ports->groups.count, 1},
                       &(TallyArgs){ports->device_tallies, ports->b->states, ports->b->kept});
    return device_download(device, ports->tallies, ports->device_tallies, ports->groups.count * sizeof(PortTally));
}

Totals ports_totals(const Ports *ports, const char *section_kind)
{
    Totals all = {0, 0, 0};
    for (size_t g = 0; g < ports->groups.count; g++) {
        const PortGroup *group = &ports->groups.items[g];
        if (group->only_measures ||
            (section_kind && strcmp(section_kind, group->section ? group->section->spec->kind : "boundary") != 0))
            continue;
        const Totals one = ports_tally_of(ports, group)->totals;
        all = (Totals){all.in + one.in, all.out + one.out, all.refused + one.refused};
    }
    return all;
}

double relative_imbalance(double gain, Totals totals, double least)
{
    const double size = fmax(fmax(totals.in, totals.out), fmax(fabs(gain), least)),
                 lack = gain - (totals.in - totals.out);
    return size > 0 ? lack / size : lack;
}

void ports_keep(Ports *ports, Archive *archive)
{
    const Layout *layout = &ports->b->mesh.layout;
    const size_t count = ports->list.count;
    archive_bytes(archive, "ports given", ports->given, count * sizeof(PortGiven));
    device_upload(archive->device, ports->device_given, ports->given,
                  archive->is_loading ? count * sizeof(PortGiven) : 0);
    archive_device(archive, "port states", ports->b->states, count * sizeof(PortState));
    archive_device(archive, "rim flows", ports->b->rim, 2 * (size_t)(layout->nx + layout->ny) * sizeof(RimFlow));
}
