// Weirs, culverts and the hazard map, against their formulas.
#include "support.hpp"

namespace
{

const double gravity = 9.81;

// 100 m long and 2 m wide, with a weir 1 m high in the middle.
Problem flume()
{
    return flood("[grid]\nx = 0, 100\ny = 0, 2\ncells = 50, 1\n[physics]\nmanning = 0.02\n[initial]\ndepth = 1\n"
                 "[boundary.left]\ntype = inflow\ndischarge = 1\n[boundary.right]\ntype = free-fall\n"
                 "[weir.w]\nline = 50, -1, 50, 3\ncrest = 1\n[probe.up]\nat = 49, 1\n[probe.down]\nat = 51, "
                 "1\n[time]\nend = 3000\n");
}

// Two ponds on either side of a bank, whose levels the boundaries hold.
Problem ponds(const std::string &culvert)
{
    return flood("[grid]\nx = 0, 100\ny = 0, 20\ncells = 5, 1\nbed = abs(x - 50) < 10 ? 20 : x < 50 ? 0 : "
                 "-3\n[physics]\nmanning = 0.05\n"
                 "[parameters]\nup = 3\ndown = 2\n[initial]\nlevel = x < 50 ? up : down\n[boundary.left]\ntype = "
                 "level\nlevel = up\n"
                 "[boundary.right]\ntype = level\nlevel = down\n[probe.up]\nat = 30, 10\n[probe.down]\nat = 70, "
                 "10\n[time]\nend = 3000\n"
                 "[culvert.c]\nfrom = 30, 10\nto = 70, 10\n" +
                 culvert);
}

} // namespace

TEST_CASE("a free weir has the head of its law")
{
    const std::string coefficient = GENERATE("1.7", "1.1"), precision = GENERATE("double", "single");
    Run run(flume().with({{"weir.w.coefficient", coefficient}, {"solver.precision", precision}}));
    run.finish();
    CHECK(run.result("weir.w.discharge") == Approx(1).epsilon(1e-3));
    CHECK(run.result("probe.up.level") - 1 == Approx(std::pow(0.5 / std::stod(coefficient), 2.0 / 3)).epsilon(0.01));
    CHECK(run.result("volume_error") == Approx(0).margin(precision == "single" ? 1e-4 : 1e-12));
}

TEST_CASE("a drowned weir follows Villemonte")
{
    Run run(flume().with({{"boundary.right.type", "level"}, {"boundary.right.level", GENERATE("1.3", "1.6")}}));
    const double head = run.finish().result("probe.up.level") - 1, tail = run.result("probe.down.level") - 1;
    CHECK(1.7 * std::pow(head, 1.5) * std::pow(1 - std::pow(tail / head, 1.5), 0.385) == Approx(0.5).epsilon(0.03));
}

TEST_CASE("an oblique weir counts by its own length, not by that of its faces")
{
    Run run(flood(
        "[grid]\nx = 0, 80\ny = 0, 20\ncells = 80, 20\n[physics]\nmanning = 0.03\n[initial]\ndepth = 3.1*(x < 30 + y)\n"
        "[boundary.left]\ntype = inflow\ndischarge = 5\n[boundary.right]\ntype = free-fall\n"
        "[weir.w]\nline = 30, 0, 50, 20\ncrest = 3\n[probe.up]\nat = 20, 10\n[time]\nend = 500\n"));
    // The steps of the line cost some head of their own. Counted by its faces, the head would be 21 % lower.
    CHECK(run.finish().result("probe.up.level") - 3 ==
          Approx(std::pow(5 / (1.7 * std::hypot(20, 20)), 2.0 / 3)).epsilon(0.03));
}

TEST_CASE("a weir holds water below its crest, and leaves a lake at rest")
{
    const Problem walled =
        flood("[grid]\nx = 0, 20\ny = 0, 20\ncells = 20, 20\nbed = 0.3*sin(x)*cos(y)\n"
              "[weir.ring]\nline = 10, 2, 18, 10, 10, 18, 2, 10, 10, 2\ncrest = 2\n[time]\nend = 30\n");
    Run inside(walled.with({{"initial.depth", "hypot(x - 10, y - 10) < 3"}}));
    CHECK(inside.finish().result("weir.ring.volume") == 0);
    CHECK(inside.field("max_depth")[21] == 0);
    for (const char *level : {"1.5", "2", "2.5"})
        CHECK(result_of(walled.with({{"initial.level", level}}), "max_speed") < 1e-9);
    CHECK_THAT(Run(walled.with({{"weir.ring.crest", "-1"}})).messages(), Contains("nowhere above the ground"));
    CHECK_THAT(refusal(walled.with({{"weir.ring.crest", ""}})), Contains("needs a crest"));
}

TEST_CASE("a full culvert loses its head at the entrance, along the barrel and at the exit")
{
    const auto [keys, area, radius] = GENERATE(table<std::string, double, double>(
        {{"diameter = 1\n", M_PI / 4, 0.25}, {"width = 2\nheight = 1\nbarrels = 2\n", 4, 1.0 / 3}}));
    const double sign = GENERATE(1, -1);
    Run run(ponds(keys).with({{"parameters.down", sign > 0 ? "2" : "4"}}));
    const double fall = std::abs(run.finish().result("probe.up.level") - run.result("probe.down.level"));
    const double losses = 1.5 + 2 * gravity * 0.013 * 0.013 * 40 / std::pow(radius, 4.0 / 3);
    CHECK(run.result("culvert.c.discharge") ==
          Approx(sign * area * std::sqrt(2 * gravity * fall / losses)).epsilon(1e-3));
    CHECK(run.result("volume_error") == Approx(0).margin(1e-12));
}

TEST_CASE("a steep culvert passes what its inlet allows, after Boyd")
{
    const std::string level = GENERATE("0.6", "3");
    const Settings steep = {{"parameters.up", level}, {"parameters.down", "-2.8"}};
    Run pipe(ponds("diameter = 1.2\n").with(steep)), box(ponds("width = 2\nheight = 0.9\n").with(steep));
    const double root = std::sqrt(gravity), e = pipe.finish().result("probe.up.level"),
                 f = box.finish().result("probe.up.level");
    CHECK(pipe.result("culvert.c.discharge") == Approx(root * std::min(0.421 * std::pow(1.2, 0.87) * std::pow(e, 1.63),
                                                                       0.530 * std::pow(1.2, 1.87) * std::pow(e, 0.63)))
                                                    .epsilon(2e-3));
    CHECK(box.result("culvert.c.discharge") ==
          Approx(root * 2 * std::min(0.544 * std::pow(f, 1.5), 0.702 * std::pow(0.9, 0.89) * std::pow(f, 0.61)))
              .epsilon(2e-3));
}

TEST_CASE("a culvert passes nothing back through a flap, or below its floor")
{
    CHECK(result_of(ponds("diameter = 1\nflap = yes\n").with({{"parameters.down", "4"}}), "culvert.c.volume") == 0);
    CHECK(result_of(ponds("diameter = 1\ninverts = 3.1, 0\n"), "culvert.c.volume") == 0);
    CHECK_THAT(refusal(ponds("width = 1\n")), Contains("either a diameter"));
    CHECK_THAT(refusal(ponds("diameter = 1\n").with({{"culvert.c.to", "31, 10"}})), Contains("share a cell"));
}

TEST_CASE("culverts far larger than their cells level two ponds without swinging")
{
    Run run(flood("[grid]\nx = 0, 30\ncells = 30\nbed = 9*(abs(x - 15) < 5)\n[initial]\ndepth = 2*(x < "
                  "10)\n[physics]\nmanning = 0.2\n"
                  "[culvert.a]\nfrom = 9.5\nto = 20.5\ndiameter = 3\n[culvert.b]\nfrom = 9.5\nto = 20.5\ndiameter = 3\n"
                  "[probe.p]\nat = 25\n[time]\nend = 3000\n"));
    CHECK(run.finish().result("probe.p.depth") == Approx(1).margin(0.01));
    CHECK(run.result("min_depth") >= 0);
    CHECK(run.result("volume_error") == Approx(0).margin(1e-12));
}

TEST_CASE("the hazard is the greatest of depth times speed plus half a metre per second")
{
    Run run(pond().with({{"initial.depth", "2"},
                         {"initial.u", "0.3"},
                         {"initial.v", "0.4"},
                         {"time.end", "0.05"},
                         {"output.maps", "hazard"}}));
    CHECK(run.finish().field("hazard")[55] == Approx(2 * (0.5 + 0.5)).epsilon(1e-12));
}
