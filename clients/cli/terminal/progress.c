/* A bar that is drawn over on a terminal, and plain lines in a log. */
#include "cli/terminal/progress.h"

#include "cli/terminal/text.h"
#include "common/base/utf8.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

enum { BAR_WIDTH = 16, USUAL_TERMINAL_WIDTH = 80 };

static const double REDRAW_SECONDS = 0.1, FIRST_LOG_SECONDS = 2, LONGEST_LOG_SECONDS = 60;

static struct {
    double started, due;
    bool drawn;
} bar;

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static bool can_redraw(void)
{
    const char *terminal = getenv("TERM");
    return isatty(STDERR_FILENO) && !(terminal && !strcmp(terminal, "dumb"));
}

/* A line that wrapped could not be drawn over. */
static void cut_to_terminal(struct buffer *line)
{
    struct winsize size = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &size);
    size_t width = size.ws_col ? size.ws_col : USUAL_TERMINAL_WIDTH;
    while (text_width(line->data) >= width) {
        do
            line->length--;
        while (!utf8_width(line->data + line->length)); /* back to where a character starts */
        line->data[line->length] = '\0';
    }
}

static void draw(double fraction, const char *text, bool redraw)
{
    struct buffer line = {0};
    fraction = fmin(fmax(fraction, 0), 1);
    if (redraw) {
        buffer_char(&line, '[');
        for (int i = 1; i <= BAR_WIDTH; i++)
            buffer_char(&line, i <= fraction * BAR_WIDTH ? '#' : '.');
        buffer_text(&line, "] ");
    }
    buffer_printf(&line, "%3d%%  ", (int)(100 * fraction));
    text_safe(&line, text);
    if (redraw)
        cut_to_terminal(&line);
    fprintf(stderr, redraw ? "\r%s\033[K" : "%s\n", line.data);
    bar.drawn = redraw;
    buffer_free(&line);
}

double progress_interval(void)
{
    double age = bar.started == 0 ? 0 : seconds_now() - bar.started;
    return can_redraw() ? REDRAW_SECONDS
                        : fmin(fmax(age / 4, FIRST_LOG_SECONDS), LONGEST_LOG_SECONDS);
}

void progress_show(double fraction, const char *format, ...)
{
    double now = seconds_now();
    if (bar.started == 0) {
        bar.started = now;
        bar.due = can_redraw() ? now : now + FIRST_LOG_SECONDS;
    }
    if (now < bar.due)
        return;
    bar.due = now + progress_interval();
    char text[1024];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    draw(fraction, text, can_redraw());
}

void progress_clear(void)
{
    if (bar.drawn)
        fputs("\r\033[K", stderr);
    bar.drawn = false;
}
