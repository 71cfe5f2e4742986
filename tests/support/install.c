#include "install.h"

#include <unistd.h>

const char* staged(void)
{
    /* Through links, so that the build keeps its own log, which `ninja uninstall` goes by. */
    static const char install[] =
        "mkdir linked; ln -s \"$0\"/* linked; rm linked/meson-logs; mkdir linked/meson-logs\n"
        "meson install -C linked --no-rebuild --destdir \"$PWD/staged\"";
    if (access("linked", F_OK) != 0)
        OK(RUN("bash", "-ec", install, BUILD_DIR));
    return "staged";
}

Result as_user(const char* tree, const char* script)
{
    static const char enter[] =
        "set -e -o pipefail; unset BASIN_PATH; export HOME=$PWD; set -- \"$PWD/$1\"\n"
        "PATH=$(find \"$1\" -name basin -type f -executable -printf %h):$PATH\n"
        "export PKG_CONFIG_PATH=$(find \"$1\" -name basin.pc -printf %h):$PKG_CONFIG_PATH\n"
        "[[ $(command -v basin) == \"$1\"/* ]]\n";
    return RUN("bash", "-c", text("%s%s", enter, script), "bash", tree);
}

const char* blas_of(const char* binary)
{
    return OK(RUN("bash", "-o", "pipefail", "-c",
                  "ldd \"$0\" | grep -oP 'lib(openblas|blas|lapack)\\.so\\S* => \\K\\S+' | sort",
                  binary))
        .out;
}
