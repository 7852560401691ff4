/* Builds the manual's test in each way that a user can get the C library. */
#include "tests/support/check.h"
#include "tests/support/files.h"

#define STRICT "-Wall -Wextra -Wpedantic -Wshadow -Werror"

static const char *run(const char *script)
{
    struct command_result result = shell("set -e\n%s", script);
    if (result.status)
        fail_msg("%s\n%s%s", script, result.out, result.err);
    return result.out;
}

/* The prefix is moved, so that no path in it can be absolute. */
static int install(void **state __attribute__((unused)))
{
    run("sed -n '/^.. test.c$/,/^```$/{/```/!p}' '" SOURCE_DIR
        "/docs/co-simulation/library.md' >test.c\n"
        "cmake --install '" BINARY_DIR "' --component library --prefix \"$PWD/first\"\n"
        "mv first prefix; ln -s \"$(find prefix -name libbqsim.a -printf %h)\" lib");
    return 0;
}

TEST(only_the_header_is_exported)
{
    const char *declared =
        run("grep -o 'bqsim_[a-z0-9_]*(' prefix/include/bqsim/bqsim.h | tr -d '(' | sort");
    assert_contains(declared, "bqsim_open\n");
    assert_string_equal(run("nm -Dj --defined-only lib/libbqsim.so | sort"), declared);
    assert_string_equal(run("nm -gj --defined-only lib/libbqsim.a | sort"), declared);
    assert_contains(run("objdump -p lib/libbqsim.so | grep SONAME"), "libbqsim.so.0");
}

TEST(it_cannot_exit_or_print)
{
    assert_string_equal(run("nm -uj lib/libbqsim.a >used; grep -qx calloc used\n"
                            "! grep -xE '_?exit|abort|stdout|stderr|printf|puts|_Z.*' used"),
                        "");
}

TEST(pkg_config_serves_c_and_cpp_with_both_libraries)
{
    run("export PKG_CONFIG_PATH=$(realpath lib)/pkgconfig\n"
        "static=$(pkg-config --static --libs bqsim | sed 's/-lbqsim/-l:libbqsim.a/')\n"
        "for compiler in 'cc -std=c99' 'c++ -std=c++11 -x c++'; do\n"
        "  $compiler " STRICT " test.c $(pkg-config --cflags --libs bqsim) -o shared\n"
        "  LD_LIBRARY_PATH=lib ./shared\n"
        "  $compiler " STRICT " test.c $(pkg-config --cflags bqsim) $static -o static\n"
        "  ./static\n"
        "done");
}

/* There is no C++ compiler, and pkg-config knows only the libraries that are needed. */
static void build_project(const char *name, const char *getting_bqsim)
{
    run(text_of("mkdir %s", name));
    scratch_file(text_of("%s/CMakeLists.txt", name),
                 text_of("cmake_minimum_required(VERSION 3.22)\nproject(driver C)\n%s\n"
                         "add_executable(shared ../test.c)\nadd_executable(static ../test.c)\n"
                         "target_link_libraries(shared bqsim::bqsim)\n"
                         "target_link_libraries(static bqsim::static)\n",
                         getting_bqsim));
    run(text_of(
        "cd %s; mkdir pc\n"
        "for p in yaml-0.1 libzstd jansson libmd minizip expat; do\n"
        "  cp \"$(pkg-config --variable=pcfiledir $p)/$p.pc\" pc\n"
        "done\n"
        "export PKG_CONFIG_LIBDIR=$PWD/pc CXX=/no/compiler\n"
        "cmake -B build -G Ninja -DCMAKE_PREFIX_PATH=\"$PWD/../prefix\" -DCMAKE_BUILD_TYPE=None "
        "-DPKG_CONFIG_USE_CMAKE_PREFIX_PATH=OFF\n"
        "cmake --build build -j 2; build/shared; build/static",
        name));
}

TEST(cmake_finds_the_package)
{
    build_project("finds", "find_package(bqsim 0.1 REQUIRED)");
}

TEST(a_project_that_fetches_it_gets_only_the_library)
{
    /* A commit of the files as they are now, which need not be in a repository. */
    run("export GIT_CONFIG_GLOBAL=/dev/null GIT_DIR=$PWD/bqsim.git; git init -q --bare -b main\n"
        "git -C '" SOURCE_DIR "' --work-tree=. add CMakeLists.txt models sim plugins viewer\n"
        "git -c user.name=test -c user.email=test@localhost --work-tree=. commit -qm Test");
    build_project(
        "fetches",
        "include(FetchContent)\n"
        "set(CMAKE_C_COMPILER_LAUNCHER \"" SOURCE_DIR
        "/tests/system/package/reuse-object.sh\" \"" BINARY_DIR "\")\n"
        "cmake_path(GET PROJECT_SOURCE_DIR PARENT_PATH scratch)\n"
        "FetchContent_Declare(bqsim GIT_REPOSITORY file://${scratch}/bqsim.git GIT_TAG main)\n"
        "FetchContent_MakeAvailable(bqsim)");
}

TEST_MAIN(.group_setup = install)
