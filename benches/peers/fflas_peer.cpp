// Times a matrix product in FFLAS, for the `peers` benchmark.
//
// Usage: fflas_peer [FOLDER MODULUS LIMBS ROWS INNER COLS RUNS SECONDS]
//
// It reads FOLDER/a and FOLDER/b as little-endian limbs, writes FOLDER/product, and prints the
// best processor time. Given no arguments, it describes the library.

#include <fflas-ffpack/fflas-ffpack-config.h>

#include <givaro/modular-balanced.h>
#include <givaro/modular-integer.h>

#include <fflas-ffpack/fflas/fflas.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <fstream>
#include <string>
#include <vector>

extern "C" char *scipy_openblas_get_corename();
extern "C" char *scipy_openblas_get_config();

using Givaro::Integer;

struct Problem {
    std::string folder;
    Integer modulus;
    size_t limbs, rows, inner, cols, runs;
    double seconds;
};

template <class Field>
auto read(const Field &field, const Problem &problem, const char *name, size_t count) {
    std::ifstream file(problem.folder + name, std::ios::binary);
    file.exceptions(std::ios::failbit | std::ios::badbit);
    auto entries = FFLAS::fflas_new(field, count, 1);
    std::vector<char> bytes(8 * problem.limbs);
    Integer value;
    for (size_t i = 0; i < count; ++i) {
        file.read(bytes.data(), bytes.size());
        mpz_import(value.get_mpz(), problem.limbs, -1, 8, -1, 0, bytes.data());
        field.init(entries[i], value);
    }
    return entries;
}

template <class Element> void write(const Problem &problem, const Element *entries) {
    std::ofstream file(problem.folder + "/product", std::ios::binary);
    file.exceptions(std::ios::failbit | std::ios::badbit);
    for (size_t i = 0; i < problem.rows * problem.cols; ++i) {
        Integer value(entries[i]);
        mpz_mod(value.get_mpz(), value.get_mpz_const(), problem.modulus.get_mpz_const());
        std::vector<char> bytes(8 * problem.limbs);
        mpz_export(bytes.data(), nullptr, -1, 8, -1, 0, value.get_mpz_const());
        file.write(bytes.data(), bytes.size());
    }
}

template <class Field> void run(const Field &field, const Problem &problem) {
    const size_t rows = problem.rows, inner = problem.inner, cols = problem.cols;
    auto a = read(field, problem, "/a", rows * inner);
    auto b = read(field, problem, "/b", inner * cols);
    auto product = FFLAS::fflas_new(field, rows, cols);
    double best = INFINITY, total = 0;
    for (size_t runs = 0; runs < problem.runs || total < problem.seconds; ++runs) {
        const auto start = std::clock();
        FFLAS::fgemm(field, FFLAS::FflasNoTrans, FFLAS::FflasNoTrans, rows, cols, inner, field.one,
                     a, inner, b, cols, field.zero, product, cols);
        const double seconds = double(std::clock() - start) / CLOCKS_PER_SEC;
        best = std::min(best, seconds);
        total += seconds;
    }
    write(problem, product);
    std::printf("%.9f\n", best);
}

int main(int count, char **words) {
    if (count != 9) {
        const std::string blas = scipy_openblas_get_config();
        const std::string version = blas.substr(0, blas.find(' ', blas.find(' ') + 1));
        std::printf("FFLAS-FFPACK %s on %s, kernel %s\n", __FFLASFFPACK_VERSION, version.c_str(),
                    scipy_openblas_get_corename());
        return 0;
    }
    const auto number = [&](int i) { return std::stoul(words[i]); };
    const Problem problem{words[1],  Integer(words[2]), number(3), number(4),
                          number(5), number(6),         number(7), std::stod(words[8])};
    // The fastest of FFLAS's types at each width.
    if (problem.modulus.bitsize() <= 23) {
        run(Givaro::ModularBalanced<double>(double(problem.modulus)), problem);
    } else if (problem.modulus.bitsize() <= 31) {
        run(Givaro::ModularBalanced<int64_t>(int64_t(problem.modulus)), problem);
    } else {
        run(Givaro::Modular<Integer>(problem.modulus), problem);
    }
}
