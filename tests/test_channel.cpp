// Flow in channels, against exact solutions and the printed tables of Soulis, Computational Hydraulics (2015).
#include "support.hpp"

#include <functional>

namespace
{

constexpr double g = 9.81;

using Function = std::function<double(double)>;

// A steady flow whose depth is prescribed, and whose bed follows from it (MacDonald and others, 1997).
struct MacDonald {
    Function depth;
    double flow, manning;
    Settings settings;
    Function width = [](double) { return 1.0; };
    double side_slope = 0; // 0 makes it wide

    double area(double x) const { return (width(x) + side_slope * depth(x)) * depth(x); }
    double energy(double x) const { return depth(x) + std::pow(flow / area(x), 2) / (2 * g); }

    double friction(double x) const
    {
        const double perimeter = width(x) + (side_slope > 0 ? 2 * depth(x) * std::hypot(1, side_slope) : 0);
        return std::pow(manning * flow / area(x), 2) / std::pow(area(x) / perimeter, 4.0 / 3);
    }

    // At all faces and centres, by Simpson's rule. A jump lies on a face.
    std::string bed_table(int cells) const
    {
        std::string table = "x,bed\n0,0\n";
        double bed = 0;
        for (int k = 0; k < 2 * cells; k++) {
            const double from = 500.0 * k / cells + 1e-10, to = 500.0 * (k + 1) / cells - 1e-10;
            bed += energy(from) - energy(to) -
                   (to - from) * (friction(from) + 4 * friction((from + to) / 2) + friction(to)) / 6;
            table += exactly(500.0 * (k + 1) / cells) + "," + exactly(bed) + "\n";
        }
        return table;
    }

    Run run(int cells) const
    {
        const Folder folder;
        Run run(written("channel", "[grid]\nx = 0, 1000\n[section]\nshape = wide\n[initial]\ndepth = 1.2\n"
                                   "[boundary.upstream]\ntype = inflow\n[time]\nend = 5000\n")
                    .with({{"grid.cells", std::to_string(cells)},
                           {"grid.bed", folder.write("bed.csv", bed_table(cells))},
                           {"physics.manning", exactly(manning)},
                           {"initial.discharge", exactly(flow)},
                           {"boundary.upstream.discharge", exactly(flow)}})
                    .with(settings));
        return run.finish();
    }

    double mean_error(const Run &run) const
    {
        const Field found = run.field("depth");
        const auto cells = static_cast<double>(found.size());
        double sum = 0;
        for (size_t i = 0; i < found.size(); i++)
            sum += std::abs(found[i] - depth(1000 * (static_cast<double>(i) + 0.5) / cells));
        return sum / cells;
    }
};

const double unit_depth = std::cbrt(4 / g); // critical, at 2 m2/s

Settings outlet_depth(const std::string &depth)
{
    return {{"boundary.downstream.type", "depth"}, {"boundary.downstream.depth", depth}};
}

MacDonald subcritical()
{
    return {[](double x) { return unit_depth * (1 + 0.5 * std::exp(-16 * std::pow(x / 1000 - 0.5, 2))); }, 2, 0.033,
            outlet_depth("0.7483236")};
}

MacDonald transcritical()
{
    const auto depth = [](double x) {
        const double steepness = x <= 500 ? 3 : 6;
        return unit_depth * (1 - std::tanh(steepness * (x / 1000 - 0.5)) / steepness);
    };
    return {depth, 2, 0.0218, {{"boundary.downstream.type", "open"}}};
}

MacDonald trapezoidal()
{
    Settings settings = outlet_depth("1.200224");
    settings.insert(settings.end(), {{"section.shape", "trapezoid"},
                                     {"section.side_slope", "2"},
                                     {"section.width", "10 - 4*exp(-10*(x/1000 - 0.5)^2)"}});
    return {[](double x) { return 1.2 + 0.3 * std::exp(-20 * std::pow(x / 1000 - 0.4, 2)); }, 20, 0.03, settings,
            [](double x) { return 10 - 4 * std::exp(-10 * std::pow(x / 1000 - 0.5, 2)); },    2};
}

MacDonald with_jump()
{
    const auto depth = [](double x) {
        const double s = x / 1000, decay = std::exp(-20 * (s - 0.5));
        return unit_depth *
               (s <= 0.5 ? 0.9 - std::exp(-4 * s) / 6
                         : 1 + decay * (-0.348427 + decay * (0.552264 - 0.55558 * decay)) + 0.8 * std::exp(s - 1));
    };
    Settings settings = outlet_depth("1.334747");
    settings.emplace_back("boundary.upstream.depth", "0.543791");
    return {depth, 2, 0.0218, settings};
}

// The backwater equation of the textbook's rectangle, 7 m wide, by Runge-Kutta from a control.
double backwater_depth(double flow, double control_x, double control_depth, double x)
{
    const auto slope = [flow](double h) {
        const double u = flow / (7 * h);
        return (0.01 - std::pow(0.022 * u, 2) / std::pow(7 * h / (7 + 2 * h), 4.0 / 3)) / (1 - u * u / (9.807 * h));
    };
    double h = control_depth;
    const double dx = (x - control_x) / 4000;
    for (int k = 0; k < 4000; k++) {
        const double a = slope(h), b = slope(h + dx * a / 2), c = slope(h + dx * b / 2);
        h += dx * (a + 2 * b + 2 * c + slope(h + dx * c)) / 6;
    }
    return h;
}

Problem steady(const Problem &problem)
{
    return problem.with({{"time.end", ""}, {"initial.depth", ""}, {"initial.discharge", ""}});
}

Problem river()
{
    return written("channel", "[grid]\nx = 0, 1000\ncells = 100\nslope = 0.001\n[section]\nwidth = 5\nside_slope = 1\n"
                              "[physics]\nmanning = 0.015\n[boundary.upstream]\ntype = inflow\ndischarge = 20\n"
                              "[boundary.downstream]\ntype = normal\n[probe.end]\nat = 1000\n");
}

} // namespace

TEST_CASE("MacCormack's scheme gives the printed tables of a channel")
{
    const std::string name = GENERATE("ocfsb", "ocfsp", "ocfimp");
    Run run(example("channel/" + name));
    run.finish();
    const Field depth = run.field("depth"), velocity = run.field("velocity"), froude = run.field("froude");
    for (const Field &row : data_table(name + ".csv")) {
        const auto node = static_cast<size_t>(row[0]) - 1;
        CHECK(depth[node] == Approx(row[1]).margin(1e-4));
        CHECK(velocity[node] == Approx(row[2]).margin(2e-4));
        CHECK(froude[node] == Approx(row[3]).margin(2e-4));
    }
}

TEST_CASE("the implicit MacCormack scheme settles beyond the explicit limit")
{
    const auto [name, cfl, tolerance] = GENERATE(
        table<std::string, std::string, double>({{"ocfsb", "5", 5e-5}, {"ocfimp", "2", 2e-4}, {"ocfimp", "5", 6e-4}}));
    Run run(example("channel/" + name).with({{"solver.scheme", "implicit-maccormack"}, {"solver.cfl", cfl}}));
    const Field depth = run.finish().field("depth");
    for (const Field &row : data_table(name + ".csv"))
        CHECK(depth[static_cast<size_t>(row[0]) - 1] == Approx(row[4]).margin(tolerance));
    CHECK(run.result("steps") < 1500);
}

TEST_CASE("finite volumes give the backwater curves of the textbook's channels")
{
    const auto [name, flow, control_x, control_depth, tolerance] =
        GENERATE(table<std::string, double, double, double, double>(
            {{"ocfsb", 19.992, 14.75, 2, 1e-5}, {"ocfsp", 8.498, 0, 0.5, 2e-4}, {"ocfimp", 1.9992, 0, 0.2, 5e-4}}));
    Run run(example("channel/" + name)
                .with({{"solver.scheme", "finite-volume"},
                       {"solver.cfl", ""},
                       {"time.end", "600"},
                       {"initial.depth", exactly(control_depth)},
                       {"initial.discharge", exactly(flow)}}));
    const Field depth = run.finish().field("depth");
    REQUIRE(depth.size() == 59);
    for (size_t i = 0; i < depth.size(); i++)
        CHECK(depth[i] == Approx(backwater_depth(flow, control_x, control_depth, 0.25 * (static_cast<double>(i) + 0.5)))
                              .margin(tolerance));
}

TEST_CASE("MacDonald's smooth channels converge with second order")
{
    const auto [channel, tolerance] =
        GENERATE(table<MacDonald, double>({{subcritical(), 1e-4}, {transcritical(), 5e-5}, {trapezoidal(), 5e-5}}));
    const Run middle = channel.run(200);
    const double error = channel.mean_error(middle);
    CHECK(error < tolerance);
    CHECK(channel.mean_error(channel.run(100)) > 3.5 * error);
    CHECK(error > 3.5 * channel.mean_error(channel.run(400)));
    CHECK(largest_difference(middle.field("discharge"), Field(200, channel.flow)) < 0.002 * channel.flow);
    CHECK(middle.result("jump_count") == 0);
}

TEST_CASE("MacDonald's jump stands in its place")
{
    const Run run = with_jump().run(200);
    CHECK(with_jump().mean_error(run) < 1e-3);
    CHECK(run.result("jump_position") == Approx(500).margin(5));
    const Field flow = run.field("discharge");
    for (size_t i = 0; i < flow.size(); i++)
        CHECK(flow[i] == Approx(2).epsilon(i >= 97 && i < 103 ? 0.05 : 0.002));
}

TEST_CASE("a routed flood follows an independent solution")
{
    Run run(example("channel/flood-routing").with({{"time.end", "20000"}}));
    for (const Field &row : data_table("flood-routing.csv")) {
        run.advance(row[0]);
        CHECK(run.result("downstream.discharge") == Approx(row[1]).margin(0.005 * 124.40)); // of the peak
        CHECK(run.result("probe.halfway.depth") == Approx(row[2]).margin(0.005));
    }
}

TEST_CASE("the direct step gives the printed distances")
{
    const Folder folder;
    Run(example("channel/non-uni").into(folder / "out")).finish();
    const std::vector<Field> rows = number_rows(folder / "out/fields.csv");
    REQUIRE(rows.size() == 101);
    const std::map<size_t, double> printed = {{1, -28.269},  {2, -28.311},  {3, -28.354},
                                              {98, -57.138}, {99, -59.103}, {100, -61.299}};
    for (const auto &[step, length] : printed)
        CHECK(rows[100 - step][0] - rows[101 - step][0] == Approx(length).margin(0.002));
}

TEST_CASE("the direct step runs downstream from a supercritical control")
{
    Run run(example("channel/backwater")
                .with({{"grid.x", "0, 1"},
                       {"grid.slope", "0.01"},
                       {"section.width", "7"},
                       {"physics.manning", "0.022"},
                       {"boundary.upstream.discharge", "8.498"},
                       {"boundary.upstream.depth", "0.5"},
                       {"boundary.downstream.type", "open"},
                       {"boundary.downstream.depth", ""},
                       {"solver.scheme", "direct-step"},
                       {"solver.to_depth", "0.48"},
                       {"probe.near.at", "1"},
                       {"probe.middle.at", "2"},
                       {"probe.far.at", "3"}}));
    CHECK(backwater_depth(8.498, 0, 0.5, run.finish().result("length")) == Approx(0.48).margin(1e-6));
    CHECK_THAT(run.messages(), Contains("type S2"));
}

TEST_CASE("the standard step finds a jump between two regimes")
{
    Run run(steady(example("channel/jump")));
    CHECK(run.finish().result("jump_position") == Approx(66.13).margin(0.02));
    CHECK(run.result("jump_depth_before") == Approx(0.72433).margin(1e-4));
    CHECK(run.result("jump_depth_after") == Approx(1.55123).margin(1e-4));
    CHECK(run.result("probe.chute.depth") == Approx(0.63364).margin(1e-5));
    CHECK(run.result("probe.pool.depth") == Approx(1.58023).margin(1e-5));
    CHECK_THAT(run.messages(), Contains("M3, then M1"));
    CHECK(result_of(steady(example("channel/jump")).with({{"boundary.upstream.depth", "0.72433"}}),
                    "conjugate_depth") == Approx(1.55123).margin(2e-5));
}

TEST_CASE("the standard step passes through a control, as the full equations do")
{
    const Problem problem =
        river().with({{"grid.slope", ""},
                      {"grid.cells", "400"},
                      {"grid.bed", "x < 400 ? 0.001*(400 - x) : x < 600 ? 0.01*(400 - x) : -2 + 0.0005*(600 - x)"},
                      {"probe.mild.at", "200"},
                      {"probe.steep.at", "500"}});
    Run stepped(problem), marched(problem.with({{"initial.profile", "backwater"}, {"time.end", "1500"}}));
    CHECK(stepped.finish().result("critical_stations") == 1);
    CHECK(stepped.result("jump_position") == Approx(marched.finish().result("jump_position")).margin(2.5));
    for (const std::string name : {"probe.mild.depth", "probe.steep.depth"})
        CHECK(stepped.result(name) == Approx(marched.result(name)).margin(2e-3));
}

TEST_CASE("a surveyed section has the exact geometry of its polygon")
{
    // Stage, area, width and conveyance.
    const Field row =
        GENERATE(Field{0.5, 5.3, 11.2, 105.030}, Field{2.5, 32.5, 16, 1617.724}, Field{2.75, 38.6875, 33.5, 1972.892},
                 Field{4, 102.5, 55.5, 4980.899}, Field{5, 160.25, 60, 8647.221});
    const Run run(example("channel/compound")
                      .with({{"time.end", "1"}, {"initial.depth", exactly(row[0])}, {"initial.discharge", "1"}}));
    CHECK(run.field("area")[7] == Approx(row[1]).epsilon(1e-9));
    CHECK(run.field("top_width")[7] == Approx(row[2]).epsilon(1e-9));
    CHECK(1 / std::sqrt(run.field("friction_slope")[7]) == Approx(row[3]).margin(1e-3));
}

TEST_CASE("a compound section takes the critical depth of least energy")
{
    const auto critical = [](const std::string &flow) {
        return result_of(example("channel/compound").with({{"boundary.upstream.discharge", flow}}), "critical_depth");
    };
    CHECK(critical("60") == Approx(1.451274).margin(1e-5));
    // Both of these have one root in the main channel and one above the plains. The area is that of the polygon.
    for (const double flow : {135.0, 143.0}) {
        double best = 0, least = HUGE_VAL;
        for (int k = 0; k < 200000; k++) {
            const double h = 2 + 1e-5 * k, low = std::min(h, 2.5), middle = std::clamp(h - 2.5, 0.0, 0.5),
                         high = std::max(h - 3, 0.0);
            const double area = low * (10 + 1.2 * low) + middle * (16 + 35 * middle) + high * (51 + 2.25 * high);
            const double energy = h + std::pow(flow / area, 2) / (2 * g);
            best = energy < least ? h : best;
            least = std::min(least, energy);
        }
        CHECK(critical(exactly(flow)) == Approx(best).margin(2e-5));
    }
}

TEST_CASE("a trapezoid gives the same flow as a formula and as surveyed points")
{
    const Folder folder;
    const std::string points = folder.write("points.csv", "station,offset,level\n0,0,5\n0,4,1\n0,9,1\n0,17,5\n"
                                                          "1000,0,4\n1000,4,0\n1000,12,0\n1000,20,4\n");
    const Problem common =
        river().with(GENERATE(Settings{}, Settings{{"time.end", "600"}})).with({{"section.side_slope", ""}});
    require_agreement(
        common.with({{"section.width", "5 + 0.003*x"}, {"section.left_slope", "1"}, {"section.right_slope", "2"}}),
        common.with({{"section.width", ""}, {"grid.slope", ""}, {"section.file", points}}), 1e-6);
}

TEST_CASE("lateral inflow joins the flow and the balance")
{
    const Problem problem = river().with({{"lateral.brook.at", "300"},
                                          {"lateral.brook.discharge", "2"},
                                          {"lateral.fields.range", "500, 900"},
                                          {"lateral.fields.rate", "0.01"},
                                          {"probe.mid.at", "600"}});
    Run dry_start(problem.with({{"time.end", "6000"}})), stepped(problem);
    CHECK(dry_start.finish().result("downstream.discharge") == Approx(26).epsilon(1e-6));
    CHECK(dry_start.result("volume_lateral") == Approx(6 * 6000).epsilon(1e-12));
    CHECK(dry_start.result("volume_error") == Approx(0).margin(1e-12));
    CHECK(stepped.finish().result("probe.mid.discharge") == Approx(23).epsilon(1e-12));
    CHECK(stepped.result("probe.mid.depth") == Approx(dry_start.result("probe.mid.depth")).margin(1e-3));
}

TEST_CASE("a rating holds the level of its discharge")
{
    const Folder folder;
    const std::string rating =
        GENERATE(0, 1) == 0
            ? "20*(h - 1)^1.5"
            : folder.write("a.csv", GENERATE("stage [m],Q [m3/s]\n", "") + std::string("1,0\n1.5,5\n2.5,35\n"));
    const Problem problem =
        river().with({{"boundary.downstream.type", "rating"}, {"boundary.downstream.discharge", rating}});
    CHECK(result_of(problem, "probe.end.level") == Approx(2).margin(1e-9));
    const Field level = Run(problem.with({{"time.end", "6000"}})).finish().field("level");
    CHECK(1.5 * level[99] - 0.5 * level[98] == Approx(2).margin(1e-5));
}

TEST_CASE("a channel flows the same way in either direction")
{
    const Problem common =
        written("channel",
                "[grid]\nx = -50, 50\ncells = 100\n[section]\nwidth = 2\nside_slope = 0.5\n[physics]\nmanning = 0.02\n"
                "[sediment]\nlaw = wong-parker\ngrain = 1 mm\n[time]\nend = 60\n");
    const auto depths = [&](const std::string &inlet, const std::string &outlet, const std::string &slope) {
        return Run(common.with({{"grid.bed", slope + "*x"},
                                {"boundary." + inlet + ".type", "inflow"},
                                {"boundary." + inlet + ".discharge", "t/20"},
                                {"boundary." + outlet + ".type", "level"},
                                {"boundary." + outlet + ".level", "0.1"}}))
            .finish()
            .field("depth");
    };
    const Field backward = depths("downstream", "upstream", "0.01");
    CHECK(largest_difference(depths("upstream", "downstream", "-0.01"), Field(backward.rbegin(), backward.rend())) <
          1e-9);
}

TEST_CASE("water on rough and pointed channels keeps its volume and never runs negative")
{
    const int seed = GENERATE(range(1, 13));
    Run run(written("channel", "[parameters]\nk = " + std::to_string(seed) +
                                   "\n[grid]\nx = 0, 500\ncells = 100\nbed = 2*sin(k*x) - x/50\n[section]\n"
                                   "width = mod(k, 3)*(2.1 + 2*cos(k*x/3))\nside_slope = 1.1 + "
                                   "sin(x*k*k)\n[physics]\nmanning = 0.02*mod(k, 2)\n"
                                   "[initial]\ndepth = x < 100 ? 5 : 0\n[boundary.downstream]\ntype = "
                                   "open\n[lateral.rain]\nrate = 1e-4*(t > 100)\n[time]\nend = 300\n"));
    for (int k = 1; k <= 10; k++)
        CHECK(run.advance(30 * k).result("min_depth") >= 0);
    CHECK(run.result("volume_error") == Approx(0).margin(1e-13));
    CHECK(run.result("steps") < 8000); // a free fall down the whole channel would need 3000
}

TEST_CASE("finite volumes also march to a steady state")
{
    CHECK(result_of(river().with({{"solver.scheme", "finite-volume"}}), "probe.end.depth") ==
          Approx(1.446759).margin(1e-5));
    const Run run(
        river().with({{"solver.scheme", "finite-volume"}, {"initial.depth", "3"}, {"solver.max_iterations", "50"}}));
    rhei_error error;
    CHECK(rhei_run_finish(run.get(), &error) == RHEI_DIVERGED);
    CHECK_THAT(error.message, Contains("did not settle in 50 steps"));
}

TEST_CASE("a mistake in a channel gets a message that names it")
{
    const Folder folder;
    const Settings surveyed = {{"section.width", ""}, {"section.side_slope", ""}, {"grid.slope", ""}};
    const auto survey = [&](const std::string &text) {
        return refusal(
            river().with(surveyed).with({{"section.file", folder.write("s.csv", "station,offset,level\n" + text)}}));
    };
    CHECK_THAT(survey("0,0,1\n0,5,0\n1000,0,1\n1000,5,0\n600,0,1\n600,5,0\n"),
               Contains("s.csv:6: station 600 m follows 1000 m"));
    CHECK_THAT(survey("0,0,1\n0,5,0\n0,4,1\n"), Contains("s.csv:4: the offset falls"));
    CHECK_THAT(survey("0,0,1\n0,5,0\n1000,0,1\n"), Contains("s.csv:4") && Contains("no width"));
    CHECK_THAT(survey("0,0,1\n0,5,0\n900,0,1\n900,5,0\n"), Contains("beyond the surveyed stations"));
    const std::vector<std::pair<Settings, std::string>> mistakes = {
        {{{"section.width", "-1"}}, "width is -1, but must be at least 0 m"},
        {{{"section.width", "5 - x/100"}}, "width is -0.1 at x = 510 m"},
        {{{"grid.bed", folder.write("bed.csv", "0,1\n700,0.5\n500,0\n")}, {"grid.slope", ""}},
         "bed.csv:3: x must increase"},
        {{{"boundary.upstream.depth", "2"}}, "the inflow is subcritical"},
        {{{"boundary.upstream.depth", "2"}, {"time.end", "9"}}, "the inflow is subcritical"},
        {outlet_depth("0.5"), "supercritical flow cannot be controlled"},
        {{{"grid.slope", "0"}}, "has no normal depth"},
        {{{"boundary.downstream.type", "wall"}}, "needs a way out"},
        {{{"boundary.upstream.discharge", "t"}}, "a case without [time] is steady"},
        {{{"solver.scheme", "maccormack"}, {"solver.cfl", "1.1"}}, "allows 1 at most"},
        {{{"solver.scheme", "maccormack"}, {"boundary.upstream.depth", "0.5"}}, "makes a jump"},
        {{{"solver.scheme", "maccormack"}, {"boundary.downstream.type", "open"}}, "needs a control"},
        {{{"solver.scheme", "maccormack"}, {"section.width", "5 + x/1000"}}, "the same section all along"},
        {{{"time.end", "100"}, {"time.step", "5"}, {"initial.depth", "1"}}, "a step of 5 s is unstable"},
        {{{"lateral.far.at", "2000"}, {"lateral.far.discharge", "1"}}, "lies beyond the channel"},
        {{{"boundary.left.type", "wall"}}, "the ends are [boundary.upstream] and [boundary.downstream]"},
    };
    for (const auto &[settings, message] : mistakes)
        CHECK_THAT(refusal(river().with(settings)), Contains(message));
    CHECK_THAT(refusal(example("channel/non-uni").with({{"solver.to_depth", "4"}})),
               Contains("the normal depth, 4.15458 m, lies on the way"));
    CHECK_THAT(refusal(example("channel/non-uni").with({{"solver.to_depth", "11"}})),
               Contains("the depth does not rise"));
}

TEST_CASE("a channel warns of what may spoil its answer")
{
    const Folder folder;
    const auto messages = [](const Problem &problem) { return Run(problem).finish().messages(); };
    const auto fed_by = [&](const std::string &rows) {
        return river().with({{"time.end", "100"}, {"boundary.upstream.discharge", folder.write("q.csv", rows)}});
    };
    CHECK_THAT(messages(fed_by("0,1\n60,2\n")), Contains("the table of discharge ends at 60 s"));
    CHECK_THAT(messages(fed_by("0,1\n60,0\n")), Contains("the table of discharge ends at 60 s"));
    CHECK_THAT(messages(example("channel/compound").with({{"boundary.upstream.discharge", "400"}})),
               Contains("above the lower bank"));
    const Problem jump = example("channel/jump").with({{"time.end", "300"}});
    for (const Problem &problem : {jump, steady(jump)}) {
        CHECK_THAT(messages(problem.with({{"boundary.downstream.depth", "3"}})), Contains("drowns the jump"));
        CHECK_THAT(messages(problem.with({{"grid.slope", "0.03"}})), Contains("leaves supercritical"));
        CHECK_THAT(messages(problem), !Contains("does not"));
    }
}
