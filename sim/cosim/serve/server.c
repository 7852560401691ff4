#include "sim/cosim/serve/server.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "models/core/numbers.h"
#include "sim/base/support/wall_clock.h"
#include "sim/cosim/master/master.h"
#include "sim/cosim/serve/stepper.h"
#include "sim/cosim/serve/vhost_user.h"
#include "sim/cosim/serve/virtio_i2c.h"

enum { TURN_MS = 20 };
/* Real time beyond this is dropped, so that a speed that cannot be kept builds up no debt. */
#define LONGEST_LAG_NS (2 * NS_PER_S)

struct server {
    struct serve_host *host;
    struct master master;
    int64_t paced_wall_ns; /* the real time that the bench's present stands for */
    bool has_more;         /* the queue may hold another group */
    struct vhost_user link;
    struct stepper stepper;
    struct i2c_group group;
};

/* Lets the real time since the last call pass on the bench, once there is a guest. */
static bool catch_up(struct server *server)
{
    int64_t wall_ns = wall_clock_ns();
    int64_t lag_ns = min_ns(wall_ns - server->paced_wall_ns, LONGEST_LAG_NS);
    double speed = server->link.socket >= 0 ? server->host->speed : 0;
    server->paced_wall_ns = wall_ns;
    return master_delay(&server->master, (int64_t)((double)lag_ns * speed));
}

/* Holds the answer back for as long as the transfer took, so that the guest's clock keeps up. */
static void delay_answer(struct server *server, int64_t length_ns)
{
    if (server->host->speed == 0)
        return;
    int64_t until_ns = server->paced_wall_ns + (int64_t)((double)length_ns / server->host->speed);
    struct pollfd hang_up = {.fd = server->link.socket};
    for (int64_t left_ns; (left_ns = until_ns - wall_clock_ns()) > 0;) {
        struct timespec nap = {.tv_nsec = min_ns(left_ns, TURN_MS * NS_PER_MS)};
        if (server->host->interrupted() || ppoll(&hang_up, 1, &nap, NULL) > 0)
            break;
    }
    server->paced_wall_ns = wall_clock_ns();
}

static bool fail_protocol(struct server *server, const struct error *cause)
{
    struct error error;
    fail(&error, "the virtual machine broke the protocol: %s", cause->text);
    session_stop(server->master.session, error.text);
    return false;
}

static bool serve_group(struct server *server)
{
    struct vhost_user *link = &server->link;
    struct i2c_group *group = &server->group;
    struct error error;
    bool taken = vhost_user_check_features(link, &error) &&
                 virtqueue_locate(&link->queue, &link->memory, &error) &&
                 virtio_i2c_take(&link->queue, group, &error);
    /* Memory that has shrunk is the cause of whatever else was wrong. */
    if (!memory_check(&link->memory, &error) || !taken)
        return fail_protocol(server, &error);
    server->has_more = group->count > 0;
    if (group->count == 0)
        return true;

    const struct bench *bench = server->master.bench;
    int64_t start_ns = bench->now_ns;
    struct bus_result result = {BUS_OK};
    if (group->message_count > 0 &&
        !master_i2c(&server->master, group->messages, group->message_count, &result))
        return false;
    delay_answer(server, bench->now_ns - start_ns);
    /* A stop that could not be sent fails the last message. */
    bool failed_at_stop = result.status != BUS_OK && result.message == group->message_count;
    virtio_i2c_answer(&link->queue, group, result.message - failed_at_stop);
    vhost_user_call(link);
    return memory_check(&link->memory, &error) || fail_protocol(server, &error);
}

/* False once the run is over, or should be. */
static bool serve_once(struct server *server)
{
    struct vhost_user *link = &server->link;
    struct server_socket *listener = &server->host->listener;
    enum { LISTENER, SOCKET, KICK, STEPS };
    struct pollfd files[] = {
        [LISTENER] = {listener->path ? listener->socket : -1, POLLIN, 0},
        [SOCKET] = {link->socket, POLLIN, 0},
        [KICK] = {vhost_user_is_running(link) ? link->kick : -1, POLLIN, 0},
        [STEPS] = {server->host->stepped ? STDIN_FILENO : -1, POLLIN, 0},
    };
    struct error error;
    poll(files, COUNT_OF(files), server->has_more ? 0 : TURN_MS);
    if (!catch_up(server))
        return false;
    if (files[LISTENER].revents)
        link->socket = server_socket_accept(listener);
    if (files[STEPS].revents) {
        if (!stepper_continue(&server->stepper, server->master.session))
            return false;
        server->paced_wall_ns = wall_clock_ns();
    }
    /* Messages come first: they may change the memory that the queue is about to use. */
    if (files[SOCKET].revents) {
        server->has_more = true;
        return vhost_user_receive(link, &error) ? !link->gone : fail_protocol(server, &error);
    }
    if (files[KICK].revents)
        vhost_user_take_kick(link);
    server->has_more = (server->has_more || files[KICK].revents) && vhost_user_is_running(link);
    return !server->has_more || serve_group(server);
}

static void serve(struct session *session, void *context)
{
    struct serve_host *host = context;
    struct server *server = calloc(1, sizeof *server);
    if (!server) {
        session_stop(session, "out of memory");
        return;
    }
    server->host = host;
    server->master = master_of(session);
    server->stepper.scenario = host->stepped;
    vhost_user_init(&server->link, virtio_i2c_feature);
    fputs("bqsim serve: waiting for a virtual machine\n", stderr);
    while (!host->interrupted() && serve_once(server))
        continue;
    if (host->interrupted())
        session_stop(session, "interrupted");
    if (host->stepped)
        stepper_finish(&server->stepper, session);
    vhost_user_close(&server->link);
    free(server);
}

bool serve_host_attach(struct serve_host *host, struct session *session, struct error *error)
{
    const struct scenario *scenario = session_scenario(session);
    if (scenario->bench.bus.kind != BUS_I2C)
        return fail(error, "%s: serve offers an I2C bus, and this %s talks HDQ; choose an I2C part",
                    scenario->file, scenario->bench.part->name);
    if (!server_socket_open(&host->listener, host->socket_path, error))
        return false;
    session_attach(session, ENDS_WITH_HOST, serve, host);
    return true;
}
