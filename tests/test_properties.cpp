// What must hold on any terrain, tried on seeded random ones.
#include "support.hpp"

#include <numeric>
#include <random>

namespace
{

enum class Image { same, mirror_x, mirror_y, transpose };

// Rough ground with gaps, and water thrown over it. Arrays are as rhei gives them: from the south-west.
struct World {
    int nx, ny;
    double dx, dy;
    Field bed, depth, u, v, manning;
    std::array<std::string, 4> sides; // left, right, bottom, top

    explicit World(unsigned seed, int more_columns = 0, int more_rows = 0)
    {
        std::mt19937 random(seed);
        const auto between = [&](double low, double high) { return low + (high - low) * std::ldexp(random(), -32); };
        nx = more_columns + static_cast<int>(between(5, 40));
        ny = more_rows + static_cast<int>(between(5, 40));
        dx = between(1, 20);
        dy = between(1, 20);
        const double relief = std::pow(10, between(-1, 1.5)), altitude = between(0, 3000);
        for (int k = 0; k < nx * ny; k++) {
            const bool gap = between(0, 1) < 0.05 && k % nx > 0 && k % nx < nx - 1 && k > nx && k < nx * (ny - 1);
            bed.push_back(gap ? NAN : altitude + between(0, relief));
            depth.push_back(between(0, 1) < 0.5 ? 0 : std::pow(10, between(-7, 0.7)));
            u.push_back(between(-3, 3));
            v.push_back(between(-3, 3));
            manning.push_back(seed % 2 ? between(0, 0.1) : 0);
        }
        const std::array<std::string, 5> kinds = {
            "wall", "open", "free-fall", "level\nlevel = " + exactly(altitude + relief / 2), "inflow\ndischarge = 30"};
        for (std::string &side : sides)
            side = kinds[random() % kinds.size()];
    }

    Field map(const Field &field, Image image, double sign = 1) const
    {
        Field mapped(field.size());
        for (int j = 0; j < ny; j++) {
            for (int i = 0; i < nx; i++) {
                const int row = image == Image::mirror_y ? ny - 1 - j : j,
                          column = image == Image::mirror_x ? nx - 1 - i : i;
                mapped[image == Image::transpose ? i * ny + j : row * nx + column] = sign * field[j * nx + i];
            }
        }
        return mapped;
    }

    World seen_as(Image image) const
    {
        World other = *this;
        other.bed = map(bed, image);
        other.depth = map(depth, image);
        other.manning = map(manning, image);
        other.u = map(image == Image::transpose ? v : u, image, image == Image::mirror_x ? -1 : 1);
        other.v = map(image == Image::transpose ? u : v, image, image == Image::mirror_y ? -1 : 1);
        if (image == Image::transpose) {
            std::swap(other.nx, other.ny);
            std::swap(other.dx, other.dy);
            other.sides = {sides[2], sides[3], sides[0], sides[1]};
        } else {
            const int first = image == Image::mirror_x ? 0 : 2;
            std::swap(other.sides[first], other.sides[first + 1]);
        }
        return other;
    }

    Problem problem(const Folder &folder) const
    {
        const auto file = [&](const std::string &name, const Field &values) {
            Raster raster;
            raster.nx = nx;
            raster.ny = ny;
            raster.transform = {1000, dx, 0, 1000, 0, dy};
            raster.values = values;
            return raster.write(folder / (name + ".tif"));
        };
        return flood("[grid]\nterrain = " + file("bed", bed) + "\n[physics]\nmanning = " + file("n", manning) +
                     "\n[initial]\ndepth = " + file("h", depth) + "\nu = " + file("u", u) + "\nv = " + file("v", v) +
                     "\n[boundary.left]\ntype = " + sides[0] + "\n[boundary.right]\ntype = " + sides[1] +
                     "\n[boundary.bottom]\ntype = " + sides[2] + "\n[boundary.top]\ntype = " + sides[3] +
                     "\n[time]\nend = 20\n");
    }
};

double total(const Field &field)
{
    return std::accumulate(field.begin(), field.end(), 0.0,
                           [](double sum, double value) { return std::isnan(value) ? sum : sum + value; });
}

} // namespace

TEST_CASE("still water stays still on random terrain")
{
    World world(GENERATE(range(1U, 13U)));
    const std::string level = exactly(world.bed[0] + 0.01);
    world.sides = {"wall", "level\nlevel = " + level, "wall", "inflow\ndischarge = 0"};
    const Folder folder;
    Run run(world.problem(folder).with(
        {{"initial.depth", ""}, {"initial.u", ""}, {"initial.v", ""}, {"initial.level", level}, {"time.end", "100"}}));
    const Field before = run.field("depth");
    run.finish();
    CHECK(run.result("max_speed") < 1e-10);
    CHECK(largest_difference(run.field("depth"), before) < 1e-11);
}

TEST_CASE("walls keep the volume on random terrain")
{
    World world(GENERATE(range(21U, 33U)));
    world.sides.fill("wall");
    const Folder folder;
    Run run(world.problem(folder));
    const double before = total(run.field("depth"));
    CHECK(total(run.finish().field("depth")) == Approx(before).epsilon(1e-13));
    CHECK(run.result("min_depth") >= 0);
}

TEST_CASE("the balance closes and no depth is negative under any forcing")
{
    const World world(GENERATE(range(41U, 65U)));
    const Folder folder;
    Run run(world.problem(folder).with(
        {{"rain.rate", "5e-4*(t < 7)"}, {"rain.infiltration", "2e-4"}, {"rain.suction", "0.05"}, {"solver.cfl", "1"}}));
    run.finish();
    CHECK(std::abs(run.result("volume_error")) < 1e-13);
    CHECK(run.result("volume_stored") == Approx(total(run.field("depth")) * world.dx * world.dy).epsilon(1e-13));
    CHECK(run.result("min_depth") >= 0);
}

TEST_CASE("a mirrored or transposed problem has the mirrored or transposed answer")
{
    const World world(GENERATE(range(71U, 83U)));
    const Image image = GENERATE(Image::mirror_x, Image::mirror_y, Image::transpose);
    const Folder folder;
    // An inflow's weights are summed in another order, and rough ground magnifies that round-off.
    const Settings brief = {{"time.end", "3"}, {"rain.rate", "1e-4"}};
    Run original(world.problem(folder).with(brief)), seen(world.seen_as(image).problem(folder).with(brief));
    World answer = world;
    answer.depth = original.finish().field("depth");
    answer.u = original.field("u");
    answer.v = original.field("v");
    const World expected = answer.seen_as(image);
    CHECK(largest_difference(seen.finish().field("depth"), expected.depth) < 1e-10);
    CHECK(largest_difference(seen.field("u"), expected.u) < 1e-10);
    CHECK(largest_difference(seen.field("v"), expected.v) < 1e-10);
}

TEST_CASE("skipping dry ground changes nothing on random terrain")
{
    World world(GENERATE(range(91U, 95U)), 252, 60); // more than one of the CPU's blocks each way
    for (size_t k = 0; k < world.depth.size(); k++)
        world.depth[k] *= k % 97 == 0;
    const Folder folder;
    const Problem problem = world.problem(folder).with({{"time.end", "3"}, {"rain.infiltration", "0.02"}});
    require_agreement(problem.on("cpu", 2), problem.on("reference"), 0);
}

TEST_CASE("a round column equals its own images")
{
    World grid(0);
    grid.nx = grid.ny = 100;
    const Field depth = Run(from_file(source("cases/shallow-water/column.ini"))).finish().field("depth");
    for (const Image image : {Image::mirror_x, Image::mirror_y, Image::transpose})
        CHECK(largest_difference(depth, grid.map(depth, image)) < 1e-10);
}
