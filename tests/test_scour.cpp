// Movable beds.
#include "support.hpp"

namespace
{

// Until it breaks, each depth of a hump travels at its own speed.
double hump_depth(double x)
{
    const auto start = [](double s) { return 2 - 0.4 * std::exp(-std::pow((s - 60) / 20, 2)); };
    double low = -100, high = 200;
    for (int k = 0; k < 60; k++) {
        const double s = (low + high) / 2;
        (s + 3e6 * 2e-4 * 0.25 / std::pow(start(s), 3) < x ? low : high) = s;
    }
    return start(low);
}

Problem sandy_river()
{
    return written("channel",
                   "[grid]\nx = 0, 1000\ncells = 50\nslope = 0.001\n[section]\nshape = wide\nwidth = 10\n"
                   "[physics]\nmanning = 0.025\n[initial]\nprofile = uniform\n[boundary.upstream]\ntype = inflow\n"
                   "discharge = 20\n[boundary.downstream]\ntype = normal\n[sediment]\nlaw = meyer-peter-mueller\n"
                   "grain = 1 mm\n[time]\nend = 2000\n");
}

} // namespace

TEST_CASE("a hump under a fixed surface follows its characteristics")
{
    const auto [scheme, tolerance] = GENERATE(table<std::string, double>({{"exner-upwind", 3e-3}, {"exner", 3e-4}}));
    const bool reversed = GENERATE(false, true);
    const std::string inlet = reversed ? "boundary.downstream" : "boundary.upstream";
    Run run(written("channel",
                    "[grid]\nx = 0, 200\nnodes = 401\n[section]\nshape = wide\n[initial]\nlevel = 2\n[sediment]\n"
                    "law = power\ncoefficient = 1e-4\nexponent = 2\nporosity = 0\n[time]\nend = 3e6\nstep = 15000\n")
                .with({{"solver.scheme", scheme},
                       {inlet + ".type", "inflow"},
                       {inlet + ".discharge", "0.5"},
                       {"grid.bed", reversed ? "0.4*exp(-((x - 140)/20)^2)" : "0.4*exp(-((x - 60)/20)^2)"}}));
    const Field depth = run.finish().field("depth");
    double sum = 0;
    for (size_t i = 0; i <= 400; i++)
        sum += std::abs(depth[reversed ? 400 - i : i] - hump_depth(0.5 * static_cast<double>(i)));
    CHECK(sum / 401 < tolerance);
    CHECK(run.result("sediment_error") == Approx(0).margin(1e-10));
}

TEST_CASE("the textbook's scour converges on a fine grid")
{
    Run run(example("channel/scour")
                .with({{"solver.scheme", "exner"},
                       {"grid.nodes", "761"},
                       {"time.step", ""},
                       {"time.steps", ""},
                       {"time.end", "5e6"}}));
    const Field depth = run.finish().field("depth");
    for (const Field &row : data_table("scour.csv"))
        CHECK(depth[static_cast<size_t>(4 * row[0])] == Approx(row[1]).margin(0.01));
}

TEST_CASE("an exact moving bed passes through critical flow")
{
    const Problem problem =
        example("channel/moving-bed")
            .with({{"grid.x", "0, 15"}, {"boundary.downstream.type", "open"}, {"boundary.downstream.depth", ""}});
    CHECK(result_of(problem, "error_max") < 2e-3);
}

TEST_CASE("each law of transport gives its check value")
{
    const auto [law, load] = GENERATE(table<std::string, double>({{"meyer-peter-mueller", 5.0829e-4},
                                                                  {"wong-parker", 2.5074e-4},
                                                                  {"engelund-hansen", 4.9196e-4},
                                                                  {"van-rijn", 2.7833e-4}}));
    const Problem problem =
        sandy_river().with({{"sediment.law", law}, {"initial.profile", ""}, {"initial.depth", "2"}});
    const auto capacity = [&](const std::string &flow) {
        return Run(problem.with({{"initial.discharge", flow}})).field("sediment_capacity")[9];
    };
    CHECK(capacity("30") == Approx(load).epsilon(1e-3));
    CHECK(capacity("-30") == Approx(-load).epsilon(1e-3));
    CHECK((capacity("1") == 0) == (law != "engelund-hansen"));
}

TEST_CASE("a river that is fed what it can carry keeps its bed")
{
    Run run(sandy_river());
    const double load = 10 * run.field("sediment_capacity")[0];
    CHECK(largest_difference(run.finish().field("bed_change"), Field(50)) < 1e-9);
    CHECK(run.result("sediment_out") == Approx(2000 * load).epsilon(1e-6));
}

TEST_CASE("clear water scours down to the floor and no further")
{
    Run run(sandy_river().with({{"boundary.upstream.sediment", "0"},
                                {"sediment.speed_up", "50"},
                                {"sediment.start", "100"},
                                {"sediment.floor", "0.001*(1000 - x) - 0.03"},
                                {"time.end", "6000"}}));
    CHECK(run.advance(100).result("max_scour") == 0);
    CHECK(run.finish().result("max_scour") == Approx(0.03).margin(1e-12));
    CHECK(run.result("sediment_out") == Approx(0.03 * 10 * 1000 * 0.6).epsilon(1e-6));
    CHECK(run.result("sediment_error") == Approx(0).margin(1e-10));
    CHECK(run.result("volume_error") == Approx(0).margin(1e-12));
}

TEST_CASE("a mistake in a movable bed gets a message that names it")
{
    CHECK_THAT(refusal(sandy_river().with({{"sediment.grain", ""}})), Contains("needs grain"));
    CHECK_THAT(refusal(sandy_river().with({{"time.end", ""}})), Contains("a movable bed needs [time]"));
    CHECK_THAT(
        refusal(sandy_river().with({{"section.shape", ""}, {"section.width", "0"}, {"section.side_slope", "2"}})),
        Contains("no flat bottom"));
    CHECK_THAT(refusal(example("channel/scour").with({{"time.step", "1e6"}})), Contains("is unstable"));
}
