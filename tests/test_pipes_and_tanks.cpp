// Water hammer and tanks, against exact solutions and the tables of Soulis, Computational Hydraulics (2015).
#include "support.hpp"

namespace
{

constexpr double g = 9.81;

Problem pipe_line() { return example("pipe/joukowsky").with({{"boundary.upstream.head", "150"}}); }

Problem vessel(const std::string &tank)
{
    return written("tank", "[tank]\n" + tank +
                               "[outlet.hole]\ntype = orifice\narea = 0.002\ncoefficient = 0.6\n[initial]\nlevel = "
                               "2\n[time]\nend = 5000\n");
}

const double orifice = 0.6 * 0.002 * std::sqrt(2 * g);

} // namespace

TEST_CASE("a tank drains as the exact solution and Euler's scheme say")
{
    Run accurate(example("tank/tank").with({{"time.end", "400"}})),
        euler(example("tank/tank").with({{"solver.scheme", "euler"}}));
    const double rate = 4e-4 * std::sqrt(2 * 980.7);
    for (const auto &[time, centimetres] :
         std::map<double, double>{{1, 9.943980}, {10, 9.446871}, {100, 5.175923}, {300, 0.246829}}) {
        CHECK(100 * accurate.advance(time).result("level") ==
              Approx(std::pow(std::sqrt(10) - rate * time / 2, 2)).margin(1e-8));
        CHECK(100 * euler.advance(time).result("level") == Approx(centimetres).margin(1e-6));
    }
    CHECK(accurate.finish().result("empty_time") == Approx(357.015).margin(1));
}

TEST_CASE("Euler's scheme gives the printed levels with the coefficient that they imply")
{
    Run run(example("tank/tank").with({{"solver.scheme", "euler"}, {"outlet.hole.coefficient", "0.22579635"}}));
    for (const Field &row : data_table("tank.csv"))
        CHECK(100 * run.advance(row[0]).result("level") == Approx(row[1]).margin(5e-6));
}

TEST_CASE("each shape of tank empties in its exact time")
{
    const Folder folder;
    const double root = std::sqrt(2);
    // The integral of the area over the root of the level, from 0 to 2 m.
    const auto [tank, integral] =
        GENERATE_COPY(table<std::string, double>({{"type = sphere\ndiameter = 2\n", M_PI * 16 * root / 15},
                                                  {"type = lying-cylinder\ndiameter = 2\nlength = 3\n", 8 * root},
                                                  {"area = 1 + h\n", 10 * root / 3},
                                                  {"area = area.csv\n", 10 * root / 3}}));
    folder.write("area.csv", "level [cm],area [m2]\n0,1\n300,4\n");
    Problem problem = vessel(tank);
    problem.path = folder / "tank.ini";
    CHECK(result_of(problem, "empty_time") == Approx(integral / orifice).epsilon(1e-3));
    CHECK(result_of(problem, "volume_error") == Approx(0).margin(1e-12));
}

TEST_CASE("a weir draws a reservoir down as its law says")
{
    const Problem problem =
        written("tank", "[tank]\narea = 1e4\n[outlet.spillway]\ntype = weir\nlevel = 3\nwidth = 5\ncoefficient = 1.7\n"
                        "[initial]\nlevel = 4\n[time]\nend = 1 h\n");
    CHECK(result_of(problem, "level") == Approx(3 + std::pow(1 + 8.5 * 3600 / 2e4, -2)).margin(1e-9));
}

TEST_CASE("a linear reservoir routes a hydrograph exactly")
{
    const Folder folder;
    Run run(written("tank", "[tank]\narea = 1000\n[outlet.gate]\ntype = rating\n[time]\nend = 3000\n")
                .with({{"outlet.gate.discharge",
                        GENERATE(false, true) ? folder.write("rating.csv", "h,Q\n0,0\n50,100\n") : "2*h"},
                       {"inflow.discharge", folder.write("inflow.csv", "t,Q\n0,0\n1000,10\n2000,0\n3000,0\n")}}));
    const auto ramp = [](double t) { return t > 0 ? 0.01 * (t - 500 * (1 - std::exp(-t / 500))) : 0; };
    for (const double t : {700.0, 1500.0, 3000.0})
        CHECK(run.advance(t).result("outflow") == Approx(ramp(t) - 2 * ramp(t - 1000) + ramp(t - 2000)).margin(1e-8));
    CHECK(run.result("outflow_peak_time") == Approx(1000 + 500 * std::log(2 - std::exp(-2))).margin(1));
}

TEST_CASE("a tank that overflows says when and how much")
{
    Run run(written("tank", "[tank]\narea = 2\ntop = 1.5\n[inflow]\ndischarge = 0.1\n[time]\nend = 100\n"));
    CHECK(run.finish().result("overtopping_time") == Approx(30).margin(1e-9));
    CHECK(run.result("overflow") == Approx(7).margin(1e-9));
    CHECK_THAT(run.messages(), Contains("overflows at t = 30 s"));
}

TEST_CASE("a mistake in a tank gets a message that names it")
{
    CHECK_THAT(refusal(vessel("area = 1 - h\n")), Contains("area is -"));
    CHECK_THAT(refusal(vessel("type = sphere\ndiameter = 1\n")), Contains("above the tank's top"));
    CHECK_THAT(refusal(vessel("type = cone\ndiameter = 1\n")), Contains("a cone needs top"));
    CHECK_THAT(refusal(vessel("area = 1\n").with({{"outlet.hole.level", "-1"}})), Contains("below the tank's bottom"));
    CHECK_THAT(refusal(vessel("area = 1\n").with({{"solver.scheme", "euler"}})), Contains("needs a step"));
}

TEST_CASE("the staggered scheme gives the printed heads and velocities")
{
    Run run(example("pipe/hammer"));
    const Field head = run.finish().field("head"), velocity = run.field("velocity");
    const std::vector<Field> rows = data_table("hammer.csv");
    for (size_t k = 0; k < rows.size(); k++) {
        CHECK(head[k + 1] == Approx(rows[k][1]).margin(0.01));
        // The print has them half way between the nodes. The last is the closed valve's.
        CHECK(velocity[k + 1] == Approx((rows[k][2] + (k + 1 < rows.size() ? rows[k + 1][2] : 0)) / 2).margin(2e-4));
    }
}

TEST_CASE("characteristics solve the textbook's hammer as it was posed")
{
    Run run(example("pipe/hammer")
                .with({{"solver.scheme", ""},
                       {"solver.reaches", "25"},
                       {"pipe.main.length", "5000"},
                       {"time.step", ""},
                       {"time.end", "10"},
                       {"boundary.downstream.velocity", "8*max(0, 1 - t/2)"}}));
    const double step = 200.0 / 2755, time = 28 * step;
    const auto wave = [](double t) { return 2755 / 9.807 * 8 * std::clamp(t / 2, 0.0, 1.0); };
    const Field head = run.advance(time).field("head");
    for (size_t i = 0; i <= 25; i++) {
        const double x = 200.0 * static_cast<double>(i);
        CHECK(head[i] == Approx(4 + wave(time - (5000 - x) / 2755) - wave(time - (5000 + x) / 2755)).margin(1e-6));
    }
    CHECK(run.finish().result("max_head") == Approx(2251.374).margin(5e-4));
    CHECK(run.result("min_head") == Approx(-2243.374).margin(5e-4));
    CHECK(run.result("vapour_time") == Approx(4.64).margin(step));
    CHECK_THAT(run.messages(), Contains("above that of sound") && Contains("vapour pressure"));
}

TEST_CASE("an instant closure repeats Joukowsky's wave undamped")
{
    Run run(pipe_line().with({{"time.end", "40"}}));
    for (const auto &[time, sign] : std::map<double, double>{{0.05, 1}, {2, 1}, {2.05, -1}, {4, -1}, {37, 1}, {39, -1}})
        CHECK(run.advance(time).result("probe.valve.head") == Approx(150 + sign * 1000 / g).margin(1e-6));
    CHECK_THAT(run.finish().messages(), !Contains("vapour"));
}

TEST_CASE("a slow closure follows Allievi's chain")
{
    Run run(pipe_line().with({{"boundary.upstream.head", "100"},
                              {"initial.velocity", "2"},
                              {"boundary.downstream.type", "valve"},
                              {"boundary.downstream.opening", "max(0, 1 - t/6)"}}));
    double time = 0;
    for (const double head : {118.7417, 141.9435, 144.0464, 139.6720, 138.3331, 140.6426, 101.6312, 59.3574})
        CHECK(run.advance(++time).result("probe.valve.head") == Approx(head).margin(5e-5));
    CHECK(run.result("probe.valve.max_head") == Approx(144.0735).margin(5e-5));
    CHECK(run.result("probe.valve.peak_time") == Approx(2.9).margin(1e-9));
}

TEST_CASE("a closure with friction follows an independent solution")
{
    Run run(example("pipe/friction").with({{"time.end", "5"}}));
    CHECK(run.result("probe.valve.head") == Approx(143.503).margin(5e-4));
    for (const Field &row : data_table("valve-friction.csv"))
        CHECK(run.advance(row[0]).result("probe.valve.head") == Approx(row[1]).margin(0.3));
}

TEST_CASE("a pipe's wall and roughness give its wave speed and friction")
{
    const Problem problem = pipe_line().with({{"time.step", ""},
                                              {"pipe.main.wave_speed", ""},
                                              {"pipe.main.wall_thickness", "0.01"},
                                              {"pipe.main.wall_modulus", "207e9"},
                                              {"pipe.main.friction", ""},
                                              {"pipe.main.roughness", "1e-4"}});
    CHECK(result_of(problem, "pipe.main.wave_speed") == Approx(1197.875).margin(5e-4));
    CHECK(result_of(problem.with({{"physics.viscosity", "5e-7"}}), "pipe.main.friction") ==
          Approx(0.014683).margin(5e-7));
    CHECK(result_of(problem.with({{"physics.viscosity", "5e-4"}}), "pipe.main.friction") == Approx(0.064));
}

TEST_CASE("a valve's area sets a steady flow that stays steady")
{
    Run run(example("pipe/friction")
                .with({{"initial.discharge", ""},
                       {"boundary.downstream.opening", "1"},
                       {"boundary.downstream.effective_area", "0.009"}}));
    const Field first = run.field("head");
    const double resistance = 0.018 * 600 / 0.5 / std::pow(M_PI / 16, 2) + 1 / (0.009 * 0.009);
    CHECK(run.finish().result("probe.valve.discharge") == Approx(std::sqrt(2 * g * 150 / resistance)).epsilon(1e-12));
    CHECK(largest_difference(first, run.field("head")) < 1e-10);
}

TEST_CASE("a mistake in a pipe gets a message that names it")
{
    CHECK_THAT(refusal(pipe_line().with({{"pipe.main.diameter", "-1"}})), Contains("diameter is -1"));
    CHECK_THAT(refusal(pipe_line().with({{"pipe.main.wave_speed", ""}})), Contains("wave_speed"));
    CHECK_THAT(refusal(pipe_line().with({{"boundary.upstream.head", ""}})), Contains("needs head"));
    CHECK_THAT(refusal(example("pipe/friction").with({{"initial.discharge", "5"}})), Contains("cannot pass the valve"));
    CHECK_THAT(refusal(example("pipe/hammer").with({{"time.step", "0.1"}})), Contains("unstable"));
    CHECK_THAT(Run(pipe_line().with({{"pipe.main.pressure_rating", "20 bar"}})).finish().messages(),
               Contains("passes its pressure_rating"));
}
