// Grids of nodes, fitted and axisymmetric grids, and the files that they are written to.
#include "support.hpp"

#include <cstring>
#include <filesystem>

static Problem harmonic(const std::string &grid)
{
    return written("poisson",
                   "[grid]\n" + grid +
                       "\n[boundary]\ntype = fixed\nvalue = exp(x)*sin(y)\n[exact]\nvalue = exp(x)*sin(y)\n");
}

// The doubles of a named array of a VTK file.
static Field vtk_array(const std::string &text, const std::string &name)
{
    const std::string digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string bytes;
    unsigned word = 0, bits = 0;
    for (size_t k = text.find('\n', text.find("Name=\"" + name + "\"")) + 1;
         digits.find(text.at(k)) != std::string::npos; k++) {
        word = word << 6 | digits.find(text[k]);
        bits += 6;
        if (bits >= 8)
            bytes += static_cast<char>(word >> (bits -= 8));
    }
    uint64_t size = 0;
    std::memcpy(&size, bytes.data(), sizeof size);
    REQUIRE(size + sizeof size == bytes.size());
    Field values(size / sizeof(double));
    std::memcpy(values.data(), bytes.data() + sizeof size, size);
    return values;
}

TEST_CASE("diffusion is of second order on every kind of grid, in iterations that grow little")
{
    const Problem problem =
        GENERATE(harmonic("x = 0, 1\ny = 0, 1"), harmonic("x = 0, 1\ny = 0, 1\nx_spacing = exp(2*x)"),
                 harmonic("x = 0, 2\nlower = 0.2*sin(3*x)\nupper = 1 + x/2\ny_spacing = 1 + y"),
                 harmonic("x = 1, 2\ny = 0, 2\nnode_x = x*cos(y)\nnode_y = -x*sin(y)"),
                 written("poisson", "[grid]\ngeometry = axisymmetric\nx = 0, 1\ny = 0, 1\n[boundary]\ntype = "
                                    "fixed\nvalue = 1/hypot(x + 1, y)\n[exact]\nvalue = 1/hypot(x + 1, y)\n"));
    const std::string points = GENERATE("grid.cells", "grid.nodes");
    const int more = points == "grid.nodes" ? 1 : 0;
    Run coarse(problem.with({{points, exactly(32 + more) + "," + exactly(32 + more)}})),
        fine(problem.with({{points, exactly(128 + more) + "," + exactly(128 + more)}}));
    CHECK(std::log2(coarse.finish().result("error_l2") / fine.finish().result("error_l2")) / 2 ==
          Approx(2).margin(0.1));
    CHECK(fine.result("iterations") <= std::max(1.3 * coarse.result("iterations"), coarse.result("iterations") + 3));
    CHECK(fine.result("balance_error") == Approx(0).margin(1e-8));
}

TEST_CASE("every method that takes nine points finds the same solution")
{
    const Problem problem = harmonic("x = 0, 1\nlower = 0.5*x\nupper = 1 + x^2\nnodes = 12, 9");
    const std::string method =
        GENERATE("multigrid", "cg", "bicgstab", "multigrid-bicgstab", "sor", "gauss-seidel", "jacobi");
    CHECK(largest_difference(Run(problem.with({{"solver.method", method}})).finish().field("value"),
                             Run(problem).finish().field("value")) < 1e-8);
    CHECK_THAT(refusal(problem.with({{"solver.method", "direct"}})), Contains("single row or column"));
}

TEST_CASE("a matrix whose rows are alike gives what the whole one does")
{
    const std::string cells = GENERATE("5, 5", "40, 6", "37, 53", "2100, 9"), method = GENERATE("multigrid-cg", "cg");
    const Problem alike = harmonic("x = 0, 1\ny = 0, 1\ncells = " + cells)
                              .with({{"physics.conductivity", GENERATE("2", "1 + x")},
                                     {"physics.absorption", "3"},
                                     {"solver.method", method}});
    Run folded(alike), whole(alike.with({{"physics.absorption", "3 + 0*y"}}));
    CHECK(largest_difference(folded.finish().field("value"), whole.finish().field("value")) < 1e-8);
    if (method != "cg")
        CHECK(folded.result("iterations") == whole.result("iterations"));
}

TEST_CASE("periodic lines of any length are solved exactly")
{
    // A sine is an eigenvector of the second difference, so a step of backward Euler divides it by a known number.
    const int count = GENERATE(1, 2, 3, 37, 1000);
    const Problem ring =
        written("transport", "[grid]\nx = 0, 1\ncells = " + exactly(count) +
                                 "\n[physics]\ndiffusivity = 1\n[initial]\nconcentration = sin(2*pi*x + 1)\n"
                                 "[boundary]\ntype = periodic\n[solver]\nscheme = backward-euler\n[time]\nend = "
                                 "0.01\nsteps = 1\n[exact]\nconcentration = sin(2*pi*x + 1)/(1 + 0.04*(" +
                                 exactly(count) + "*sin(pi/" + exactly(count) + "))^2)\n");
    CHECK(result_of(ring, "error_max") < 1e-12);
}

TEST_CASE("a grid that is folded or incomplete is refused")
{
    CHECK_THAT(refusal(harmonic("x = 0, 2\nlower = x\nupper = 1.05\nnodes = 21, 5")), Contains("folded at x = 1.1"));
    CHECK_THAT(refusal(harmonic("x = 0, 4\ny = 0, 4\nnodes = 5, 5\nnode_x = x == 2 && y == 3 ? 3.5 : x")),
               Contains("folded") && Contains("(2, 2, counted from 0)"));
    CHECK_THAT(refusal(harmonic("x = 0, 2\nlower = 0\nnodes = 5, 5")), Contains("both lower and upper"));
    CHECK_THAT(refusal(harmonic("lower = 0\nupper = 1\nnodes = 5, 5")), Contains("needs x"));
    CHECK_THAT(refusal(harmonic("x = 0, 1\ny = 0, 1\nnodes = 5, 5\ncells = 4, 4")),
               Contains("cells or nodes, not both"));
    CHECK_THAT(refusal(harmonic("x = 0, 1\ny = -1, 1\ncells = 4, 4\ngeometry = axisymmetric")),
               Contains("may not be negative"));
    CHECK_THAT(refusal(harmonic("x = 0, 2\nlower = 0\nupper = 1 + x\nnodes = 5, 5\n[probe.p]\nat = 0.1, 2")),
               Contains("outside the grid"));
    const Folder folder;
    CHECK_THAT(refusal(harmonic("nodes = 2, 2\nfile = " + folder.write("few.csv", "0,0\n1,0\n0,1\n"))),
               Contains("has 3 rows"));
    CHECK_THAT(refusal(harmonic("nodes = 2, 2\nfile = " +
                                folder.write("twice.csv", "i,j,x,y\n0,0,0,0\n1,0,1,0\n0,1,0,1\n0,1,1,1\n"))),
               Contains("twice.csv:5") && Contains("second node"));
    CHECK_THAT(Run(example("unsaturated/warped-gravity").with({{"grid.node_x", "x + 2*y"}})).messages(),
               Contains("negative weight"));
}

TEST_CASE("a fitted grid is written as VTK and CSV and NetCDF")
{
    const Folder folder;
    Run run(example("potential-flow/nozzle").with({{"grid.nodes", "9, 5"}}).into(folder / "out"));
    const Field v = run.finish().field("v");
    const std::string text = read_file(folder / "out/fields.vtu");
    CHECK_THAT(text, Contains("NumberOfPoints=\"45\" NumberOfCells=\"32\""));
    CHECK(vtk_array(text, "v") == v);
    CHECK(vtk_array(text, "velocity").at(3 * 44 + 1) == v[44]);
    CHECK(vtk_array(text, "points").at(3 * 44 + 1) == Approx(1.0 / 3));
    CHECK_THAT(read_file(folder / "out/upper_wall.csv"),
               Catch::StartsWith("x [m],y [m],potential [m2/s],u [m/s]") && Contains("\n2,0.5,"));
    for (const char *name :
         {"fields.csv", "lower_wall.csv", "speed.png", "pressure_head.png", "walls.png", "residuals.png"})
        CHECK(std::filesystem::exists(folder / "out/" + name));
    CHECK(rhei("compare " + folder / "out " + folder / "out").status == 0);
}

TEST_CASE("snapshots go by time or by step into a collection, and a column is written upright")
{
    const Folder folder;
    Run run(
        example("unsaturated/warped-gravity").with({{"time.steps", "10"}, {"output.steps", "5"}}).into(folder / "out"));
    const Field content = run.finish().field("water_content");
    CHECK_THAT(read_file(folder / "out/fields.pvd"), Contains("timestep=\"5\" file=\"fields_0001.vtu\""));
    CHECK(vtk_array(read_file(folder / "out/fields_0002.vtu"), "water_content") == content);
    Run column(example("unsaturated/layers").into(folder / "column"));
    CHECK(column.finish().info().ny == 100);
    CHECK_THAT(read_file(folder / "column/fields.csv"),
               Catch::StartsWith("y [m],water_content,pressure_head [m],flux_y [m/s]\n0.005,"));
    CHECK(rhei("compare " + folder / "column " + folder / "column").status == 0);
    CHECK_FALSE(std::filesystem::exists(folder / "column/fields.pvd"));
}
