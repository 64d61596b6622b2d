// The potential-flow model. Figures without a source are those of an independent program of the same scheme.
#include "support.hpp"

#include <random>

namespace
{

struct Differences {
    double mean = 0, largest = 0;
};

// Against the seven columns from `first` of a table of the stations 2 to 32.
Differences compare_stations(const Field &field, double scale, const std::string &name, size_t first)
{
    Differences differences;
    for (const Field &row : data_table(name)) {
        for (size_t j = 0; j < 7; j++) {
            const double difference =
                std::abs(field[j * 33 + static_cast<size_t>(row[0]) - 1] / scale - row[first + j]);
            differences = {differences.mean + difference / 217, std::max(differences.largest, difference)};
        }
    }
    return differences;
}

struct Ringleb {
    Field mach;
    std::string nodes = "x,y\n", inlet, outlet;
};

// Ringleb's (1940) transonic flow between the streamlines k = 0.7 and 1, with the speed of sound at rest 1.
Ringleb ringleb(int nx, int ny)
{
    Ringleb flow;
    for (int j = 0; j <= ny; j++) {
        for (int i = 0; i <= nx; i++) {
            const double theta = (40 + 100.0 * i / nx) * M_PI / 180, k = 0.7 + 0.3 * j / ny, q = k * std::sin(theta),
                         a = std::sqrt(1 - 0.2 * q * q), rho = std::pow(a, 5);
            const double b = 1 / a + 1 / (3 * std::pow(a, 3)) + 1 / (5 * rho) - std::atanh(a),
                         y = -std::cos(theta) / (k * rho * q);
            flow.mach.push_back(q / a);
            flow.nodes += exactly((2 / (k * k) - 1 / (q * q)) / (2 * rho) - b / 2) + "," + exactly(y) + "\n";
            const std::string row = exactly(y) + "," + exactly(-std::cos(theta) / (rho * q)) + "\n";
            if (i == 0)
                flow.inlet += row;
            if (i == nx)
                flow.outlet.insert(0, row);
        }
    }
    return flow;
}

} // namespace

TEST_CASE("fvincom is as printed, to the accuracy of its grid")
{
    const Field heads = Run(example("potential-flow/fvincom")).finish().field("pressure_head");
    CHECK(compare_stations(heads, 200, "fvincom.csv", 1).mean < 0.008);
    CHECK(compare_stations(heads, 200, "fvincom.csv", 1).largest < 0.05);
    CHECK(compare_stations(heads, 200, "fvincom.csv", 8).largest < 1e-4);
    const Field by_centres = Run(example("potential-flow/fvincom").with({{"solver.scheme", "centre-gradient"}}))
                                 .finish()
                                 .field("pressure_head");
    CHECK(compare_stations(by_centres, 200, "fvincom.csv", 1).mean == Approx(0.0059).margin(1e-4));
    Run by_sor(example("potential-flow/fvincom").with({{"solver.method", "sor"}, {"solver.relaxation", "1.466"}}));
    CHECK(largest_difference(by_sor.finish().field("pressure_head"), heads) < 1e-6);
}

TEST_CASE("a spline takes the corners out of a wall")
{
    const Problem fine = example("potential-flow/fvincom").with({{"grid.nodes", "129, 25"}});
    CHECK(result_of(fine, "probe.lower17.pressure_head") / 200 == Approx(0.413).margin(1e-3));
    // A parabola through three rows is its own spline.
    const Folder folder;
    const Problem curved = example("potential-flow/nozzle").with({{"grid.upper", "1 - 0.2*(x - 2)^2"}});
    const Problem splined =
        curved.with({{"grid.upper", folder.write("wall.csv", "x,y\n1,0.8\n1.5,0.95\n2.5,0.95\n3,0.8\n")},
                     {"grid.walls", "spline"}});
    CHECK(largest_difference(Run(curved).finish().field("speed"), Run(splined).finish().field("speed")) < 1e-9);
}

TEST_CASE("fvcom is as printed in outline")
{
    const Problem problem = example("potential-flow/fvcom");
    const Field mach = Run(problem).finish().field("mach");
    CHECK(compare_stations(mach, 1, "fvcom.csv", 1).mean < 0.05);
    CHECK(compare_stations(mach, 1, "fvcom.csv", 8).largest < 2e-3);
    const auto [nodes, suction, angle] =
        GENERATE(table<std::string, double, double>({{"65, 13", 1.078, -46.30}, {"129, 25", 1.142, -46.56}}));
    Run finer(problem.with({{"grid.nodes", nodes}}));
    CHECK(finer.finish().result("probe.suction.mach") == Approx(suction).margin(2e-3));
    CHECK(finer.result("outlet_angle") == Approx(angle).margin(0.01));
}

TEST_CASE("a cascade near its capacity runs, chokes, or is refused")
{
    const Problem problem = example("potential-flow/fvcom");
    Run fast(problem.with({{"cascade.inlet_mach", "0.55"}}));
    CHECK(fast.finish().result("max_mach") == Approx(1.26).margin(0.01));
    CHECK(fast.result("outlet_angle") == Approx(-45.94).margin(0.01));
    const Run choked(problem.with({{"cascade.inlet_mach", "0.57"}}));
    rhei_error error;
    CHECK(rhei_run_finish(choked.get(), &error) == RHEI_DIVERGED);
    CHECK_THAT(error.message, Contains("choked"));
    CHECK_THAT(refusal(problem.with({{"cascade.inlet_mach", "0.58"}})),
               Contains("would choke") && Contains("x = 0.05"));
}

TEST_CASE("a uniform flow is exact on a grid that is moved at random")
{
    std::mt19937 random(7);
    std::uniform_real_distribution<double> shift(-0.25, 0.25);
    std::string nodes = "j;i;x [cm];y [cm]\n";
    for (int i = 0; i < 12; i++) {
        for (int j = 0; j < 9; j++) {
            const double inner = i > 0 && i < 11 && j > 0 && j < 8 ? 1 : 0;
            nodes += exactly(j + 1) + ";" + exactly(i + 1) + ";" + exactly(100 * (i + inner * shift(random))) + ";" +
                     exactly(100 * (j + inner * shift(random))) + "\n";
        }
    }
    const Folder folder;
    const std::string grid =
        "[grid]\nnodes = 12, 9\nfile = " + folder.write("nodes.csv", nodes) + "\n[boundary]\ntype = fixed\n";
    Run run(written("potential-flow", grid + "potential = 2*x + y\n[exact]\npotential = 2*x + y\nu = 2\nv = 1\n"));
    CHECK(run.finish().result("error_max") + run.result("u.error_max") + run.result("v.error_max") < 1e-9);
    Run triangles(written(
        "poisson",
        grid + "value = 2*x + y\n[exact]\nvalue = 2*x + y\nflux_x = -2\nflux_y = -1\n[probe.p]\nat = 3.3, 4.7\n"));
    CHECK(triangles.finish().result("error_max") + triangles.result("flux_x.error_max") +
              triangles.result("flux_y.error_max") <
          1e-7);
    CHECK(triangles.result("probe.p.value") == Approx(11.3));
}

TEST_CASE("the flow past a cylinder and a sphere is of second order")
{
    double errors[2];
    for (const int cells : {16, 32}) {
        Run run(example("potential-flow/cylinder").with({{"grid.cells", exactly(2 * cells) + "," + exactly(cells)}}));
        errors[cells / 32] = run.finish().result("error_max");
        const Field speeds = run.field("speed");
        for (int i = 0; i <= 2 * cells; i++)
            CHECK(speeds[i] == Approx(2 * std::sin(M_PI * i / (2 * cells))).margin(cells == 16 ? 4e-3 : 1e-3));
    }
    CHECK(errors[0] < 4e-3);
    CHECK(std::log2(errors[0] / errors[1]) == Approx(2).margin(0.05));
    const std::string sphere = "x + x/(2*hypot(x, y)^3)";
    Run run(
        example("potential-flow/cylinder")
            .with(
                {{"grid.geometry", "axisymmetric"}, {"boundary.top.potential", sphere}, {"exact.potential", sphere}}));
    CHECK(run.finish().result("error_max") < 1.5e-3);
    CHECK(run.result("probe.crest.speed") == Approx(1.5).margin(2e-3));
}

TEST_CASE("a row of plates turns the flow, with the force of Kutta and Joukowski")
{
    const auto [cells, bound] = GENERATE(table<int, double>({{20, 1.3}, {40, 0.65}, {80, 0.32}}));
    Run run(example("potential-flow/plates").with({{"parameters.n", exactly(cells)}}));
    CHECK(run.finish().result("outlet_angle") == Approx(6.844).margin(bound));
    const double circulation = run.result("circulation"), u = std::cos(M_PI / 6);
    CHECK(circulation == Approx(0.5 - u * std::tan(run.result("outlet_angle") * M_PI / 180)));
    CHECK(run.result("force_y") == Approx(1000 * u * circulation));
    CHECK(run.result("force_x") == Approx(-1000 * (0.5 - circulation / 2) * circulation));
    CHECK(run.result("linear_iterations") < 200);
}

TEST_CASE("Ringleb's transonic flow is met")
{
    const auto [nx, mean, largest] = GENERATE(table<int, double, double>({{32, 2.5e-3, 0.01}, {64, 1e-3, 5e-3}}));
    const Ringleb exact = ringleb(nx, nx / 4);
    const Folder folder;
    Run run(written("potential-flow", "[grid]\ncells = " + exactly(nx) + "," + exactly(nx / 4.0) +
                                          "\nfile = " + folder.write("nodes.csv", exact.nodes) +
                                          "\n[fluid]\ntype = gas\ntotal_temperature = 1\ngas_constant = "
                                          "1/1.4\n[boundary.left]\ntype = fixed\npotential = " +
                                          folder.write("in.csv", "y,potential\n" + exact.inlet) +
                                          "\n[boundary.right]\ntype = fixed\npotential = " +
                                          folder.write("out.csv", "y,potential\n" + exact.outlet) + "\n"));
    const Field mach = run.finish().field("mach");
    double sum = 0;
    for (size_t k = 0; k < mach.size(); k++)
        sum += std::abs(mach[k] - exact.mach[k]);
    CHECK(sum / static_cast<double>(mach.size()) < mean);
    CHECK(largest_difference(mach, exact.mach) < largest);
}

TEST_CASE("a passage that makes no sense is refused, and one that would cavitate is warned of")
{
    const Problem duct = example("potential-flow/fvincom"), cascade = example("potential-flow/fvcom");
    CHECK_THAT(refusal(duct.with({{"boundary.right.discharge", "1"}})), Contains("1.1255 enters and 1 leaves"));
    CHECK_THAT(refusal(duct.with({{"boundary.left.mach", "0.3"}, {"boundary.left.discharge", ""}})),
               Contains("needs type = gas"));
    CHECK_THAT(refusal(cascade.with({{"cascade.trailing_edge", "0.0983"}})),
               Contains("moved up by the pitch") && Contains("x = 0.0983"));
    CHECK_THAT(refusal(cascade.with({{"cascade.leading_edge", "0"}})), Contains("nearest is at x = 0.0017"));
    CHECK_THAT(refusal(cascade.with({{"solver.method", "sor"}})), Contains("cannot join"));
    CHECK_THAT(refusal(cascade.with({{"solver.scheme", "centre-gradient"}})), Contains("liquids in ducts"));
    const Problem splined = cascade.with({{"grid.nodes", "65, 13"}, {"grid.walls", "spline"}});
    CHECK_THAT(refusal(splined), Contains("as corners"));
    CHECK(result_of(splined.with({{"grid.corners", "-0.0025, 0.1025"}}), "outlet_angle") == Approx(-46).margin(1));
    CHECK_THAT(Run(duct).finish().messages(), !Contains("cavitate") && Contains("no boundary layers"));
    CHECK_THAT(Run(duct.with({{"fluid.total_head", "90"}})).finish().messages(),
               Contains("cavitate") && Contains("x = 0.05, y = 0.0351"));
}
