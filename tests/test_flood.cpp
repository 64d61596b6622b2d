// The shallow-water model, where a case's [expect] lines cannot say it.
#include "support.hpp"

#include <algorithm>

static Problem shipped(const std::string &name) { return from_file(source("cases/shallow-water/" + name + ".ini")); }

static Problem dry_box() { return pond().with({{"initial.depth", ""}, {"time.end", "1000"}}); }

TEST_CASE("the discharge over a bump is uniform in all but three cells")
{
    const auto [name, q] =
        GENERATE(table<std::string, double>({{"subcritical", 4.42}, {"transcritical", 1.53}, {"jump", 0.18}}));
    Run run(shipped("bump-" + name));
    const Field h = run.finish().field("depth"), u = run.field("u");
    int off = 0;
    for (size_t i = 0; i < h.size(); i++)
        off += std::abs(h[i] * u[i] / q - 1) > 0.01;
    CHECK(off <= 3);
}

TEST_CASE("the median depth after an hour of rain on terrain is 7.7 mm", "[large]")
{
    Field depth = Run(shipped("terrain-rain")).advance(3600).field("depth");
    std::sort(depth.begin(), depth.end());
    CHECK(depth[depth.size() / 2] == Approx(7.7e-3).epsilon(0.05));
}

TEST_CASE("the scheme is of second order on a small standing wave")
{
    const auto error = [](const std::string &cells) {
        const Problem wave =
            flood("[grid]\nx = 0, 1\ncells = " + cells +
                  "\n[physics]\ngravity = 1\n[initial]\ndepth = 1 + 1e-7*cos(pi*x)\n[time]\nend = 0.6\n" +
                  "[exact]\ndepth = 1 + 1e-7*cos(pi*x)*cos(pi*t)\n");
        return Run(wave).finish().result("error_l1");
    };
    CHECK(std::log2(error("50") / error("100")) > 1.9);
}

TEST_CASE("a storm between two outputs is counted exactly")
{
    const Folder folder;
    const std::string triangle = folder.write("triangle.csv", "time,rain [mm/h]\n0,0\n311.5,0\n312.5,720\n314.5,0\n");
    const std::string block = folder.write("block.csv", "0,0\n311.5,0\n311.5,1e-4\n314.5,1e-4\n314.5,0\n");
    for (const std::string &rate : {triangle, block, std::string("t > 311.5 && t < 314.5 ? 360 : 0 [mm/h]")}) {
        Run run(dry_box().with({{"rain.rate", rate}, {"output.every", "500"}}));
        CHECK(run.finish().result("volume_rain") == Approx(100 * 3e-4).epsilon(1e-12));
        CHECK(largest_difference(run.field("depth"), Field(100, 3e-4)) < 1e-15);
    }
}

TEST_CASE("equal steps leave no sliver at the end")
{
    CHECK(Run(dry_box().with({{"time.end", "1"}, {"time.max_step", "0.1"}})).finish().result("steps") == 10);
}

TEST_CASE("a smooth hydrograph brings its integral")
{
    Run run(dry_box().with({{"source.s.at", "5, 5"}, {"source.s.discharge", "0.1*sin(pi*t/1000)"}}));
    CHECK(run.finish().result("volume_sources") == Approx(200 / M_PI).epsilon(2e-8));
}

TEST_CASE("overlapping sources and patterned rain add up cell by cell")
{
    // So shallow that nothing flows.
    Run run(dry_box().with(
        {{"time.end", "1"},
         {"rain.rate", "1e-8"},
         {"rain.pattern", "y > 5 ? 3 : 0"},
         {"source.a.area", "x < 6"},
         {"source.a.discharge", "60e-7"},
         {"source.b.at", "5, 5"},
         {"source.b.radius", "1"},
         {"source.b.discharge", "8e-7"},
         {"source.c.at", "9.5, 0.5"},
         {"source.c.discharge", "5e-7"},
         {"exact.depth", "3e-8*(y > 5) + 1e-7*(x < 6) + 2e-7*(hypot(x - 5, y - 5) < 1) + 5e-7*(x > 9 && y < 1)"}}));
    CHECK(run.finish().result("error_max") < 1e-20);
}

TEST_CASE("rain may vary with place and may move")
{
    CHECK(Run(dry_box().with({{"rain.rate", "x < 3 ? 36 : 0 [mm/h]"}})).finish().result("volume_rain") == Approx(0.3));
    CHECK_THAT(refusal(dry_box().with({{"rain.rate", "1e-6*x*t"}})), Contains("needs every"));

    // A band 2 m wide crosses the box at 1 m/s, and leaves so little that nothing flows.
    const Problem band = dry_box().with({{"rain.rate", "abs(x - t + 1) < 1 ? 1e-7 : 0"},
                                         {"rain.every", "0.25"},
                                         {"time.end", "12.1"},
                                         {"output.every", "0.7"}});
    Run run(band);
    CHECK(largest_difference(run.finish().field("depth"), Field(100, 2e-7)) < 1e-20);
    CHECK(run.result("volume_rain") == Approx(2e-5).epsilon(1e-12));
}

TEST_CASE("a constant infiltration rate empties a pond and then stops")
{
    Run run(pond().with({{"initial.depth", "0.01"}, {"rain.infiltration", "36 mm/h"}, {"time.end", "2000"}}));
    CHECK(run.advance(400).field("depth")[0] == Approx(0.006).epsilon(1e-10));
    CHECK(run.finish().result("volume_infiltrated") == Approx(1).epsilon(1e-12));
    CHECK(run.result("volume_stored") == 0);
}

TEST_CASE("a supercritical inflow keeps its depth and a subcritical one ignores it")
{
    const Problem chute = flood(
        "[grid]\nx = 0, 50\ny = 0, 2\ncells = 50, 2\n[boundary.left]\ntype = inflow\ndischarge = 10\ndepth = 0.5\n"
        "[boundary.right]\ntype = open\n[time]\nend = 60\n[exact]\ndepth = 0.5\nu = 10\n");
    CHECK(Run(chute).finish().result("u.error_max") < 1e-9);
    Run pool(chute.with({{"boundary.left.depth", "9"}, {"boundary.right.type", "wall"}, {"initial.depth", "3"}}));
    CHECK(pool.finish().result("left.volume") == Approx(-600).epsilon(1e-13));
    CHECK(pool.result("max_depth") < 12);
}

// Sharing the inflow by each cell's own depth makes this ripple of 1 mm grow to 137 mm.
TEST_CASE("waves across an inflow die away", "[large]")
{
    const Problem river = flood(
        "[parameters]\nspeed = sqrt(2e-4)/0.01\n[grid]\nx = 0, 200\ny = 0, 40\ncells = 100, 20\nbed = "
        "-2e-4*x\n[physics]\nmanning = 0.01\n"
        "[initial]\ndepth = 1 + 0.001*cos(pi*y/40)\nu = speed\n[boundary.left]\ntype = inflow\ndischarge = 40*speed\n"
        "[boundary.right]\ntype = open\n[time]\nend = 1800\n[exact]\ndepth = 1\n");
    CHECK(Run(river).finish().result("error_max") < 1e-4);
}

TEST_CASE("a boundary acts on its part of a side alone")
{
    Run run(dry_box().with({{"time.end", "1e-3"},
                            {"boundary.gate.side", "north"},
                            {"boundary.gate.range", "2, 5"},
                            {"boundary.gate.type", "inflow"},
                            {"boundary.gate.discharge", "3"},
                            {"exact.depth", "1e-3*(y > 9 && x > 2 && x < 5)"}}));
    CHECK(run.finish().result("error_max") < 1e-15);
    CHECK(run.result("gate.discharge") == Approx(-3));
}

TEST_CASE("mistakes in boundaries are named")
{
    const Problem gate = pond().with({{"boundary.gate.side", "left"}, {"boundary.gate.type", "open"}});
    CHECK_THAT(refusal(gate.with({{"boundary.gate.range", "20, 30"}})),
               Contains("[boundary.gate]") && Contains("y = 0 to 10"));
    CHECK_THAT(refusal(gate.with({{"boundary.door.side", "west"}, {"boundary.door.type", "wall"}})),
               Contains("overlaps [boundary.gate]"));
    CHECK_THAT(refusal(pond().with({{"boundary.left.type", "open"}, {"boundary.west.type", "open"}})),
               Contains("same side"));
    CHECK_THAT(refusal(pond().with({{"boundary.rihgt.type", "open"}})), Contains("did you mean \"right\""));
    CHECK_THAT(refusal(pond().with({{"boundary.type", "level"}})), Contains("needs the key \"level\""));
    CHECK_THAT(refusal(pond().with({{"boundary.type", "open"}, {"boundary.level", "1"}})),
               Contains("goes with type = level"));
}

TEST_CASE("a closed section line accounts for all the water inside it")
{
    Run run(dry_box().with({{"time.end", "20"},
                            {"source.s.at", "4.5, 5.5"},
                            {"source.s.discharge", "1"},
                            {"section.ring.line", "2, 2, 8, 2, 8, 8, 2, 8, 2, 2"},
                            {"section.diamond.line", "5, 1, 1, 5, 5, 9, 9, 5, 5, 1"}}));
    const Field depth = run.finish().field("depth");
    double inside = 0;
    for (int k = 0; k < 100; k++)
        inside += k % 10 >= 2 && k % 10 < 8 && k / 10 >= 2 && k / 10 < 8 ? depth[k] : 0;
    CHECK(run.result("section.ring.volume") == Approx(20 - inside).epsilon(1e-12));
    CHECK(run.result("section.diamond.volume") < -10); // clockwise, so outflow is to its left
}

TEST_CASE("pits are measured and filled")
{
    // Water cannot leave the first pit by the corner that touches the low cell on the edge.
    const Problem pitted = dry_box().with({{"grid.bed", "x < 1 && y < 1 ? -5 : x > 1 && x < 2 && y > 1 && y < 2 ? -2 : "
                                                        "abs(x - 6) < 1 && abs(y - 6) < 1 ? -0.5 : 0"}});
    CHECK(Run(pitted).result("pit_volume") == Approx(2 + 4 * 0.5));
    Field filled(100, 0);
    filled[0] = -5;
    CHECK(Run(pitted.with({{"grid.pits", "fill"}})).field("bed") == filled);
}

TEST_CASE("only the connected water is kept")
{
    const Problem two_lakes =
        pond().with({{"grid.bed", "abs(x - 3.5) < 0.5 ? 2 : 0"}, {"initial.depth", ""}, {"initial.level", "1"}});
    CHECK(Run(two_lakes.with({{"initial.connected_to", "1, 1"}})).result("volume_initial") == 30);
    CHECK_THAT(refusal(two_lakes.with({{"initial.connected_to", "3.5, 1"}})), Contains("dry ground"));
}

TEST_CASE("the cell that limits the step is reported")
{
    Run run(
        pond().with({{"grid.bed", "abs(x - 6.5) < 0.5 && abs(y - 2.5) < 0.5 ? -8 : 0"}, {"initial.depth", "1 - z"}}));
    CHECK(run.finish().result("limiting_x") == 6.5);
    CHECK(run.result("limiting_y") == 2.5);
    CHECK(run.result("limiting_steps") == run.result("steps"));
    CHECK(run.result("min_step") == Approx(0.9 / (2 * std::sqrt(9.81 * 9))));
}

TEST_CASE("maps and probes record a pond that fills and drains")
{
    // It rises at 1 mm/s for 100 s, and falls as fast.
    Run run(dry_box().with({{"grid.bed", "7"},
                            {"rain.rate", "t < 100 ? 2e-3 : 0"},
                            {"rain.infiltration", "1e-3"},
                            {"time.end", "180"},
                            {"time.max_step", "0.1"},
                            {"output.maps", "max_level, peak_time, duration, infiltrated"},
                            {"probe.p.at", "3, 4"}}));
    run.finish();
    CHECK(run.field("max_level")[0] == Approx(7.1).margin(1e-4));
    CHECK(run.field("arrival_time")[0] == Approx(50).margin(0.11));
    CHECK(run.field("peak_time")[0] == Approx(100).margin(0.11));
    CHECK(run.field("duration")[0] == Approx(100).margin(0.21));
    CHECK(run.field("infiltrated")[0] == Approx(0.18));
    CHECK(run.result("probe.p.arrival_time") == run.field("arrival_time")[0]);
    CHECK(run.result("probe.p.max_depth") == Approx(0.1).margin(1e-4));
    CHECK(run.result("probe.p.min_level") == 7);
    CHECK(run.result("probe.p.depth") == Approx(0.02));
    CHECK(run.result("max_flooded_area") == 100);
    CHECK(run.result("flooded_area") == 0);
}

TEST_CASE("probes interpolate and a dry bank does not lift the level")
{
    const Run plane(pond().with({{"initial.depth", "1 + x + 2*y"},
                                 {"initial.u", "3"},
                                 {"initial.v", "-4"},
                                 {"probe.p.at", "3.2, 6.9"},
                                 {"output.maps", "max_unit_discharge"}}));
    CHECK(plane.result("probe.p.depth") == Approx(18));
    CHECK(plane.result("probe.p.speed") == Approx(5));
    CHECK(plane.field("max_unit_discharge")[0] == Approx(2.5 * 5));
    const Run shore(pond().with({{"grid.bed", "x > 5 ? 3 : 0"},
                                 {"initial.depth", "x < 5"},
                                 {"probe.p.at", "4.7, 5"},
                                 {"probe.dry.at", "8, 5"}}));
    CHECK(shore.result("probe.p.level") == Approx(1));
    CHECK(std::isnan(shore.result("probe.dry.arrival_time")));
}

TEST_CASE("probes and sections do not change the solution")
{
    const Problem plain = shipped("stoker");
    CHECK(
        Run(plain).finish().field("depth") ==
        Run(plain.with({{"probe.more.at", "20"}, {"output.probe_every", "0.013"}, {"section.s.line", "50, -1, 50, 1"}}))
            .finish()
            .field("depth"));
}

TEST_CASE("leaving out the terms of an uneven bed changes nothing on a level one")
{
    const Problem level = from_file(source("tests/data/everything.ini")).with({{"physics.manning", "0"}});
    require_agreement(level.with({{"grid.bed", "0.5"}}), level.with({{"grid.bed", "0.5 + 0*x"}}), 0);
}

TEST_CASE("a diverging run says where and when")
{
    const auto [u, cause] = GENERATE(table<std::string, std::string>({{"1e308", "not finite"}, {"1e9", "min_step"}}));
    const Run run(pond()
                      .with({{"initial.depth", "10"}, {"initial.u", "x > 7 && y > 3 ? " + u + " : 0"}})
                      .on(GENERATE("cpu", "reference")));
    rhei_error error;
    for (int attempt = 0; attempt < 2; attempt++) {
        CHECK(rhei_run_advance(run.get(), 1, &error) == RHEI_DIVERGED);
        CHECK_THAT(error.message, Contains("t = 0 s") && Contains("x = 7.5, y = 3.5") && Contains(cause));
    }
}

TEST_CASE("an overflow in the last step is caught")
{
    const Run run(
        pond()
            .with({{"initial.depth", "x > 5 ? 1e200 : 1"}, {"time.min_step", "1e-300"}, {"time.end", "1e-150"}})
            .on(GENERATE("cpu", "reference")));
    rhei_error error;
    CHECK(rhei_run_finish(run.get(), &error) == RHEI_DIVERGED);
    CHECK_THAT(error.message, Contains("after 1 steps") && Contains("not finite"));
}
