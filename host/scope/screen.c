#include "scope/screen.h"

#include "util/text.h"

#include <curses.h>
#include <langinfo.h>
#include <locale.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <term.h>
#include <termios.h>
#include <unistd.h>

/* The first three are noted; the others end the process. Curses has handlers of its own, but they
   could draw on one of JACK's threads. */
static const int caught[] = {SIGTSTP, SIGCONT, SIGWINCH, SIGQUIT, SIGABRT, SIGSEGV, SIGBUS,
                             SIGFPE,  SIGILL,  SIGXCPU,  SIGUSR1, SIGUSR2, SIGALRM};
enum { CAUGHT = sizeof caught / sizeof caught[0] };

struct Screen {
    SCREEN* curses; /* NULL until it is first held */
    FILE* keys;
    bool unicode;
    atomic_bool held, stop_wanted, continued;
    struct termios modes; /* as they were found */
    char farewell[256];   /* what endwin() would send, for a signal handler */
    struct sigaction before[CAUGHT];
};

/* A process has one terminal and one set of signals. */
static _Atomic(Screen*) signalled;

static void on_signal(int number)
{
    Screen* screen = signalled;
    if (!screen || number == SIGWINCH)
        return;
    if (number == SIGTSTP || number == SIGCONT) {
        *(number == SIGTSTP ? &screen->stop_wanted : &screen->continued) = true;
        return;
    }
    if (screen->held) {
        tcsetattr(STDOUT_FILENO, TCSANOW, &screen->modes);
        (void)!write(STDOUT_FILENO, screen->farewell, strlen(screen->farewell));
    }
    for (int i = 0; i < CAUGHT; i++)
        if (caught[i] == number)
            sigaction(number, &screen->before[i], NULL);
    raise(number);
}

static void catch_signal(int number)
{
    sigaction(number, &(struct sigaction){.sa_handler = on_signal, .sa_flags = SA_RESTART}, NULL);
}

static bool read_terminfo(Screen* screen, Error* error)
{
    const char* name = getenv("TERM");
    int status;
    const bool known = setupterm(NULL, STDOUT_FILENO, &status) == OK;
    const bool able = known && tigetstr("cup");
    const char* const parting[] = {"sgr0", "cnorm", "rmkx", "rmcup"};
    size_t length = 0;
    for (size_t i = 0; able && i < sizeof parting / sizeof parting[0]; i++)
        for (const char* at = tigetstr(parting[i]); at && *at && *at != '$'; at++) /* $ pads */
            if (length + 1 < sizeof screen->farewell)
                screen->farewell[length++] = *at;
    if (known)
        del_curterm(cur_term);
    return able || FAIL(error, "--scope cannot draw on a terminal of the type '%s'; try TERM=xterm",
                        name ? name : "");
}

Screen* screen_open(Error* error)
{
    Screen* screen = calloc(1, sizeof *screen);
    bool ok = (screen || FAIL_MEMORY(error)) &&
              (isatty(STDOUT_FILENO) ||
               FAIL(error, "--scope needs a terminal, and standard output is not one")) &&
              read_terminfo(screen, error);
    if (ok) {
        screen->keys = isatty(STDIN_FILENO) ? stdin : fopen("/dev/null", "re");
        ok = screen->keys || FAIL(error, "cannot open /dev/null");
    }
    if (!ok) {
        free(screen);
        return NULL;
    }
    setlocale(LC_CTYPE, ""); /* and no more, so that numbers keep their point */
    screen->unicode = text_equal(nl_langinfo(CODESET), "UTF-8");
    return screen;
}

bool screen_is_unicode(const Screen* screen)
{
    return screen->unicode;
}

bool screen_has_keyboard(const Screen* screen)
{
    return screen->keys == stdin;
}

static bool in_background(void)
{
    const pid_t front = tcgetpgrp(STDOUT_FILENO);
    return front > 0 && front != getpgrp();
}

static bool start_curses(Screen* screen)
{
    tcgetattr(STDOUT_FILENO, &screen->modes);
    signalled = screen;
    for (int i = 0; i < CAUGHT; i++) {
        sigaction(caught[i], NULL, &screen->before[i]);
        if (screen->before[i].sa_handler != SIG_IGN)
            catch_signal(caught[i]);
    }
    screen->curses = newterm(NULL, stdout, screen->keys);
    if (!screen->curses)
        return false;
    cbreak();
    noecho();
    nodelay(stdscr, true);
    keypad(stdscr, true);
    typeahead(-1);
    set_escdelay(20);
    curs_set(screen_has_keyboard(screen));
    if (start_color() == OK)
        use_default_colors();

    /* Ctrl-S would hold up this thread, and with it a recording. */
    struct termios modes;
    if (tcgetattr(STDOUT_FILENO, &modes) == 0) {
        modes.c_iflag &= ~(tcflag_t)IXON;
        tcsetattr(STDOUT_FILENO, TCSANOW, &modes);
        def_prog_mode();
    }
    return true;
}

static void let_go(Screen* screen)
{
    if (screen->held && !in_background())
        endwin();
    screen->held = false;
}

bool screen_hold(Screen* screen)
{
    if (atomic_exchange(&screen->stop_wanted, false)) {
        let_go(screen);
        signal(SIGTSTP, SIG_DFL);
        raise(SIGTSTP);
        catch_signal(SIGTSTP);
    }
    /* After SIGSTOP, which cannot be caught, the shell has had the terminal. */
    if (atomic_exchange(&screen->continued, false))
        let_go(screen);
    if (in_background() || (!screen->curses && (signalled || !start_curses(screen))))
        return false;
    if (!screen->held) {
        screen->held = true;
        reset_prog_mode();
        clearok(curscr, true);
        refresh();
    }
    struct winsize size;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row && size.ws_col &&
        is_term_resized(size.ws_row, size.ws_col)) {
        resize_term(size.ws_row, size.ws_col);
        clearok(curscr, true);
    }
    return true;
}

bool screen_keeps_up(void)
{
    struct pollfd out = {STDOUT_FILENO, POLLOUT, 0};
    return poll(&out, 1, 0) == 1 && out.revents == POLLOUT;
}

void screen_close(Screen* screen)
{
    if (!screen)
        return;
    let_go(screen);
    for (int i = 0; signalled && i < CAUGHT; i++)
        sigaction(caught[i], &screen->before[i], NULL);
    signalled = NULL;
    if (screen->curses)
        delscreen(screen->curses);
    if (screen->keys != stdin)
        fclose(screen->keys);
    free(screen);
}
