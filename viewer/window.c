#include "viewer/window.h"

#include <stdlib.h>
#include <string.h>

#include "models/core/numbers.h"
#include "sim/base/text/text.h"
#include "viewer/controls.h"
#include "viewer/picture.h"

struct window {
    SDL_Window *handle;
    double zoom; /* the window system's units in a point */
    SDL_Cursor *shapes[SDL_NUM_SYSTEM_CURSORS];
    struct controls controls;
};

static bool driver_is(const char *name)
{
    return strcmp(SDL_GetCurrentVideoDriver(), name) == 0;
}

/* X11 leaves scaling to the program. Elsewhere a window just has more pixels than units. */
static double desktop_zoom(void)
{
    const char *setting = getenv("GDK_SCALE");
    double zoom;
    float dpi;
    if (!driver_is("x11"))
        return 1;
    if (setting && text_number(setting, '.', &zoom))
        return clamp(zoom, 1, 4);
    if (SDL_GetDisplayDPI(0, NULL, &dpi, NULL) == 0)
        return clamp(floor(dpi / 48 + 0.25) / 2, 1, 4);
    return 1;
}

static bool fit_canvas(struct window *window, const SDL_Surface *screen, struct error *error)
{
    struct controls *controls = &window->controls;
    int width;
    SDL_GetWindowSize(window->handle, &width, NULL);
    double scale = window->zoom * screen->w / width;
    if (controls->canvas) {
        const SDL_Surface *old = canvas_surface(controls->canvas);
        if (old->w == screen->w && old->h == screen->h && canvas_scale(controls->canvas) == scale)
            return true;
        canvas_free(controls->canvas);
    }
    controls->canvas = canvas_new(screen->w, screen->h, scale, error);
    controls->view->width = screen->w / scale;
    controls->view->height = screen->h / scale;
    return controls->canvas != NULL;
}

static void shape_pointer(struct window *window)
{
    struct controls *controls = &window->controls;
    layout_make(&controls->layout, controls->view);
    int target;
    enum drag drag = controls->drag ? controls->drag : mouse_target(controls, &target);
    SDL_SystemCursor shape = drag == DRAG_LANE_EDGE ? SDL_SYSTEM_CURSOR_SIZENS
                             : drag == DRAG_CURSOR  ? SDL_SYSTEM_CURSOR_SIZEWE
                                                    : SDL_SYSTEM_CURSOR_ARROW;
    if (!window->shapes[shape])
        window->shapes[shape] = SDL_CreateSystemCursor(shape);
    if (window->shapes[shape] != SDL_GetCursor())
        SDL_SetCursor(window->shapes[shape]);
}

static bool present(struct window *window, struct error *error)
{
    SDL_Surface *screen = SDL_GetWindowSurface(window->handle);
    if (!screen)
        return fail(error, "cannot draw in the window: %s", SDL_GetError());
    if (!fit_canvas(window, screen, error))
        return false;
    picture_draw(window->controls.view, window->controls.canvas);
    SDL_BlitSurface(canvas_surface(window->controls.canvas), NULL, screen, NULL);
    SDL_UpdateWindowSurface(window->handle);
    shape_pointer(window);

    char title[256];
    struct buffer out = BUFFER_OVER(title);
    buffer_add(&out, "%s - bqsim", view_title(window->controls.view));
    if (strcmp(title, SDL_GetWindowTitle(window->handle)) != 0)
        SDL_SetWindowTitle(window->handle, title);
    return true;
}

static struct point point_at(const struct window *window, int x, int y)
{
    return (struct point){x / window->zoom, y / window->zoom};
}

/* SDL_GetModState() is ahead of the events that still wait, so `modifiers` follows them. */
static void handle(struct window *window, const SDL_Event *event, unsigned *modifiers)
{
    struct controls *controls = &window->controls;
    layout_make(&controls->layout, controls->view);
    switch (event->type) {
    case SDL_QUIT:
        controls->quits = true;
        break;
    case SDL_TEXTINPUT:
        if (!(*modifiers & KMOD_CTRL))
            keys_text(controls, event->text.text);
        break;
    case SDL_KEYDOWN:
    case SDL_KEYUP:
        *modifiers = event->key.keysym.mod;
        if (event->type == SDL_KEYDOWN)
            keys_press(controls, event->key.keysym.sym, *modifiers);
        break;
    case SDL_MOUSEMOTION:
        mouse_move(controls, point_at(window, event->motion.x, event->motion.y));
        break;
    case SDL_MOUSEBUTTONDOWN:
        mouse_move(controls, point_at(window, event->button.x, event->button.y));
        mouse_press(controls, event->button.button, *modifiers);
        break;
    case SDL_MOUSEBUTTONUP:
        mouse_release(controls);
        break;
    case SDL_MOUSEWHEEL:
        mouse_wheel(controls, event->wheel.preciseX, event->wheel.preciseY, *modifiers);
        break;
    case SDL_WINDOWEVENT:
        if (event->window.event == SDL_WINDOWEVENT_LEAVE)
            controls->view->transient.has_pointer = false;
        break;
    default:
        break;
    }
}

/* Sleeps until an event comes, and draws once for all that have gathered. */
static bool serve(struct window *window, struct error *error)
{
    unsigned modifiers = 0;
    while (!window->controls.quits) {
        SDL_Event event;
        if (!present(window, error))
            return false;
        if (!SDL_WaitEvent(&event))
            return fail(error, "the window has failed: %s", SDL_GetError());
        do
            handle(window, &event, &modifiers);
        while (SDL_PollEvent(&event));
    }
    return true;
}

static bool create(struct window *window, const struct view *view, struct error *error)
{
    SDL_Rect desktop = {.w = INT16_MAX, .h = INT16_MAX};
    SDL_GetDisplayUsableBounds(0, &desktop);
    window->handle = SDL_CreateWindow("bqsim", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED,
                                      (int)fmin(view->width * window->zoom, desktop.w),
                                      (int)fmin(view->height * window->zoom, desktop.h),
                                      SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
    if (!window->handle)
        return fail(error, "cannot open a window: %s", SDL_GetError());
    SDL_SetWindowMinimumSize(window->handle, (int)(LEAST_WIDTH * window->zoom),
                             (int)(LEAST_HEIGHT * window->zoom));
    return true;
}

bool window_run(struct view *view, double scale, struct error *error)
{
    /* SDL's defaults suit games. */
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    /* Without a desktop SDL would take the console, or a window that nobody can see. */
    SDL_SetHint(SDL_HINT_VIDEODRIVER, getenv("WAYLAND_DISPLAY") ? "wayland,x11" : "x11");
    if (SDL_Init(SDL_INIT_VIDEO) != 0)
        return fail(error, "cannot open a window (%s); without a display, use --png FILE",
                    SDL_GetError());
    if (driver_is("x11"))
        SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");

    struct window window = {.zoom = scale > 0 ? scale : desktop_zoom(), .controls = {.view = view}};
    bool served = create(&window, view, error) && serve(&window, error);
    canvas_free(window.controls.canvas);
    SDL_Quit();
    return served;
}
