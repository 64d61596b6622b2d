// Floods in single precision, and at first order.
#include "support.hpp"

namespace
{

const Settings single = {{"solver.precision", "single"}}, first_order = {{"solver.order", "1"}};

// The sum of the differences over that of the first field, where both have values.
double relative_difference(const Field &a, const Field &b)
{
    double differences = 0, sizes = 0;
    for (size_t k = 0; k < a.size(); k++) {
        differences += std::isnan(a[k]) ? 0 : std::abs(a[k] - b[k]);
        sizes += std::isnan(a[k]) ? 0 : std::abs(a[k]);
    }
    return differences / sizes;
}

Problem alpine_lake()
{
    return flood("[grid]\nx = 0, 300\ny = 0, 200\ncells = 30, 20\nbed = 3000.123 + 25*sin(x/37)*cos(y/23)\n[physics]\n"
                 "manning = 0.03\n[initial]\nlevel = 3010.37\n[time]\nend = 300\n[probe.p]\nat = 175, 5\n");
}

} // namespace

TEST_CASE("a lake at 3000 m stays at rest in single precision and at first order")
{
    const Settings open = {{"boundary.left.type", "level"}, {"boundary.left.level", "3010.37"}};
    const auto [settings, speed] = GENERATE(table<Settings, double>({{single, 1e-3}, {first_order, 1e-10}}));
    const Run run = Run(alpine_lake().with(open).with(settings)).finish();
    CHECK(run.result("max_speed") < speed);
    CHECK(run.result("probe.p.level") == Approx(3010.37).margin(1e-4).epsilon(0));
}

TEST_CASE("in single precision a deep lake takes all of a drizzle, and loses all that seeps")
{
    const double rain = 0.1e-3 / 3600, seepage = GENERATE(0.0, 0.04e-3 / 3600); // a step's is a hundredth of a digit
    const Run run = Run(pond().with(single).with({{"grid.x", "0, 100"},
                                                  {"grid.y", "0, 100"},
                                                  {"grid.cells", "3, 3"},
                                                  {"initial.depth", "40"},
                                                  {"rain.rate", exactly(rain)},
                                                  {"rain.infiltration", exactly(seepage)},
                                                  {"time.end", "7200"}}))
                        .finish();
    CHECK(run.field("depth")[4] - 40 == Approx(7200 * (rain - seepage)).margin(4e-6));
}

TEST_CASE("floods on terrain are the same in single precision", "[large]")
{
    const Problem problem = example(GENERATE("shallow-water/terrain-dam", "shallow-water/terrain-rain"));
    const Run wide = Run(problem).finish(), narrow = Run(problem.with(single)).finish();
    CHECK(std::abs(narrow.result("volume_error")) < 1e-5);
    CHECK(narrow.result("min_depth") >= 0);
    CHECK(narrow.result("share_out") == Approx(wide.result("share_out")).margin(1e-4));
    CHECK(relative_difference(wide.field("depth"), narrow.field("depth")) < 1e-4);
}

TEST_CASE("the lake with islands is at rest in single precision", "[large]")
{
    CHECK(result_of(example("shallow-water/terrain-lake").with(single), "max_speed") < 1e-3);
}

TEST_CASE("every feature of a flood is the same in single precision")
{
    const Problem problem = from_file(source("tests/data/everything.ini"))
                                .with({{"parameters.nx", "31"}, {"parameters.ny", "15"}, {"expect.volume_error", ""}});
    const Run wide = Run(problem).finish(), narrow = Run(problem.with(single)).finish();
    for (const char *name : {"depth", "level", "bed", "max_speed"})
        CHECK(relative_difference(wide.field(name), narrow.field(name)) < 1e-4);
    CHECK(std::abs(narrow.result("volume_error")) < 1e-5);
}

TEST_CASE("the first order converges at that order on a small standing wave")
{
    const auto error = [](int cells) {
        return result_of(flood("[grid]\nx = 0, 1\ncells = " + std::to_string(cells) +
                               "\n[physics]\ngravity = 1\n[initial]\ndepth = 1 + 1e-6*cos(pi*x)\n"
                               "[time]\nend = 1\n[exact]\ndepth = 1 - 1e-6*cos(pi*x)\n")
                             .with(first_order),
                         "error_l1");
    };
    CHECK(std::log2(error(100) / error(200)) == Approx(1).margin(0.05));
}

TEST_CASE("a dam break on terrain keeps its volume at first order", "[large]")
{
    const Run run = Run(example("shallow-water/terrain-dam").with(first_order)).finish();
    CHECK(std::abs(run.result("volume_error")) < 1e-12);
    CHECK(run.result("min_depth") >= 0);
}

TEST_CASE("a fitted grid refuses single precision and first order")
{
    CHECK_THAT(refusal(example("shallow-water/fvunstdy").with(GENERATE(single, first_order))), Contains("equal cells"));
}
