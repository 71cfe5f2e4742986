#include "analysis/plot.h"

#include "util/atomic_file.h"
#include "util/byte_writer.h"
#include "util/text.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

struct Plot {
    const char* path;
    FILE *script, *complaints;
};

static const char style[] =
    "set encoding utf8\n"
    "set border 3 lc rgb '#555555'\n"
    "set tics nomirror out\n"
    "set grid lt 1 lc rgb '#e4e4e4'\n"
    "unset key\n"
    "set linetype 1 lc rgb '#0072b2'\nset linetype 2 lc rgb '#d55e00'\n"
    "set linetype 3 lc rgb '#009e73'\nset linetype 4 lc rgb '#cc79a7'\n"
    "set linetype 5 lc rgb '#e69f00'\nset linetype 6 lc rgb '#56b4e9'\n"
    "set linetype 7 lc rgb '#333333'\nset linetype 8 lc rgb '#999999'\n"
    "set palette defined (0 '#000004', 1 '#3b0f70', 2 '#8c2981', 3 '#de4968', 4 '#fe9f6d', "
    "5 '#fcfdbf')\n";

bool plot_check(const char* path, Error* error)
{
    return text_ends_with(path, ".png") || text_ends_with(path, ".svg") ||
           FAIL(error, "cannot tell the format of the plot '%s': end its name in .png or .svg",
                path);
}

static void plot_free(Plot* plot)
{
    if (plot && plot->script)
        fclose(plot->script);
    if (plot && plot->complaints)
        fclose(plot->complaints);
    free(plot);
}

Plot* plot_new(const char* path, int width, int height, Error* error)
{
    Plot* plot = malloc(sizeof *plot);
    if (plot)
        *plot = (Plot){path, tmpfile(), tmpfile()};
    if (!plot || !plot->script || !plot->complaints) {
        (void)FAIL(error, "cannot make a temporary file for gnuplot: %s", strerror(errno));
        plot_free(plot);
        return NULL;
    }
    plot_script(plot, "set terminal %s size %d,%d noenhanced background 'white'\n%s",
                text_ends_with(path, ".svg") ? "svg font 'sans,14'" : "pngcairo font 'sans,11'",
                width, height, style);
    return plot;
}

void plot_script(Plot* plot, const char* format, ...)
{
    va_list args;
    va_start(args, format);
    vfprintf(plot->script, format, args);
    va_end(args);
}

/* gnuplot looks for macros and backquotes before it parses strings, and its idea of where a string
   ends can be led astray. Written in octal, no byte can mean anything to either pass. */
void plot_text(Plot* plot, const char* before, const char* text, const char* after)
{
    plot_script(plot, "%s\"", before);
    while (*text) {
        const size_t length = text_character_length(text);
        const bool printable = length && (unsigned char)*text >= ' ' && *text != 0x7f;
        for (size_t i = 0; printable && i < length; i++)
            plot_script(plot, "\\%03o", (unsigned char)text[i]);
        if (!printable)
            plot_script(plot, "?");
        text += length ? length : 1;
    }
    plot_script(plot, "\"%s", after);
}

void plot_table(Plot* plot, const char* name, const double* values, size_t rows, size_t columns)
{
    plot_script(plot, "$%s << END\n", name);
    for (size_t row = 0; row < rows; row++, values += columns) {
        for (size_t column = 0; !isnan(values[0]) && column < columns; column++)
            plot_script(plot, "%.7g ", values[column]);
        plot_script(plot, "\n");
    }
    plot_script(plot, "END\n");
}

static bool complain(const Plot* plot, Error* error)
{
    char line[256], last[256] = "it gave no reason";
    if (fseek(plot->complaints, 0, SEEK_SET) == 0)
        while (fgets(line, sizeof line, plot->complaints))
            if (line[strspn(line, " \t\n")])
                snprintf(last, sizeof last, "%s", line + strspn(line, " \t"));
    last[strcspn(last, "\n")] = '\0';
    return FAIL(error, "gnuplot could not draw '%s': %s", plot->path, last);
}

/* Gives an errno, or 0. Ctrl-C is kept from gnuplot, which would end the picture where it stood. */
static int start_gnuplot(const Plot* plot, int output, pid_t* child)
{
    posix_spawn_file_actions_t files;
    posix_spawnattr_t attributes;
    if (posix_spawn_file_actions_init(&files) != 0)
        return ENOMEM;
    if (posix_spawnattr_init(&attributes) != 0) {
        posix_spawn_file_actions_destroy(&files);
        return ENOMEM;
    }
    sigset_t blocked;
    sigemptyset(&blocked);
    sigaddset(&blocked, SIGINT);
    char program[] = "gnuplot", plain[] = "--default-settings";
    const int problem =
        posix_spawnattr_setsigmask(&attributes, &blocked) ||
                posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK) ||
                posix_spawn_file_actions_adddup2(&files, fileno(plot->script), STDIN_FILENO) ||
                posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO) ||
                posix_spawn_file_actions_adddup2(&files, fileno(plot->complaints), STDERR_FILENO)
            ? ENOMEM
            : posix_spawnp(child, program, &files, &attributes, (char*[]){program, plain, NULL},
                           environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return problem;
}

static void copy_picture(int from, ByteWriter* to)
{
    char bytes[1 << 14];
    for (ssize_t got; !to->failure && (got = read(from, bytes, sizeof bytes)) != 0;) {
        if (got > 0)
            byte_writer_write(to, bytes, (size_t)got);
        else if (errno != EINTR)
            to->failure = errno;
    }
}

/* The picture comes through a pipe, since gnuplot does not notice a full disk. */
static bool run_gnuplot(const Plot* plot, int output, Error* error)
{
    int ends[2];
    if (fflush(plot->script) != 0 || ferror(plot->script) ||
        fseek(plot->script, 0, SEEK_SET) != 0 || pipe2(ends, O_CLOEXEC) != 0)
        return FAIL(error, "cannot write the script for gnuplot: %s", strerror(errno));
    pid_t child = 0;
    const int problem = start_gnuplot(plot, ends[1], &child);
    close(ends[1]);
    ByteWriter picture = {.fd = output};
    copy_picture(ends[0], &picture);
    close(ends[0]);
    if (problem)
        return FAIL(error, "plots need gnuplot (on Debian: apt install gnuplot-nox): %s",
                    strerror(problem));
    int status = 0;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            return FAIL(error, "lost track of gnuplot: %s", strerror(errno));
    if (picture.failure)
        return FAIL(error, "cannot write '%s': %s", plot->path, strerror(picture.failure));
    return (status == 0 && picture.size) || complain(plot, error);
}

bool plot_finish(Plot* plot, Error* error)
{
    AtomicFile picture;
    const bool ok = atomic_file_open(&picture, plot->path, error) &&
                    run_gnuplot(plot, picture.fd, error) && atomic_file_commit(&picture, error);
    atomic_file_close(&picture);
    plot_free(plot);
    return ok;
}
