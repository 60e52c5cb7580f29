/* Installs the schedule as the node with the MAC address in argv[1], and prints what it did
   as a JSON object. It then fails each call in turn, and rps_install must say so. */
#include "rps-schedule.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

linkaddr_t linkaddr_node_addr;
const linkaddr_t tsch_broadcast_address = { { 255, 255, 255, 255, 255, 255, 255, 255 } };

static int calls, failing_call, links, sends, coordinator, shared, started;
static unsigned length;
static uip_ipaddr_t route;

static void *outcome(void) { return ++calls == failing_call ? NULL : &calls; }

static void print_mac(const char *key, const uint8_t *b)
{
  printf("\"%s\": \"%02x:%02x:%02x:%02x:%02x:%02x:%02x:%02x\", ", key, b[0], b[1], b[2], b[3], b[4], b[5], b[6], b[7]);
}

int linkaddr_cmp(const linkaddr_t *a, const linkaddr_t *b) { return memcmp(a, b, sizeof *a) == 0; }

struct tsch_slotframe *tsch_schedule_add_slotframe(uint16_t handle, uint16_t slots)
{
  length = slots;
  links = 0;
  return outcome();
}

void *tsch_schedule_add_link(struct tsch_slotframe *slotframe, uint8_t options, int type, const linkaddr_t *peer,
                             uint16_t timeslot, uint16_t offset, uint8_t replace)
{
  assert(slotframe != NULL && ++links <= TSCH_SCHEDULE_CONF_MAX_LINKS);
  if(type == LINK_TYPE_ADVERTISING) {
    shared = timeslot == 0 && options == 7 && peer == &tsch_broadcast_address;
  } else if(failing_call == 0) {
    printf("%s{", links > 2 ? ", " : "");
    print_mac("peer", peer->u8);
    printf("\"options\": %d, \"timeslot\": %d, \"offset\": %d}", options, timeslot, offset);
  }
  return outcome();
}

void *uip_ds6_addr_add(uip_ipaddr_t *address, unsigned long lifetime, uint8_t type)
{
  assert(address->prefix == 0xfd00 && memcmp(&address->iid, &linkaddr_node_addr, 8) == 0);
  return outcome();
}

void *uip_ds6_defrt_add(const uip_ipaddr_t *address, unsigned long lifetime) { route = *address; return outcome(); }
void *tsch_queue_add_nbr(const linkaddr_t *mac) { return outcome(); }
void tsch_set_coordinator(int yes) { coordinator = yes; }
int uipbuf_set_default_attr(uint8_t type, uint16_t value) { sends = value; return outcome() != NULL; }
void uipbuf_clear_attr(void) {}
static int on(void) { started = 1; return outcome() != NULL; }
const struct mac NETSTACK_MAC = { on };

int main(int argc, char **argv)
{
  struct rps_node self;

  assert(rps_install(&self) == RPS_UNKNOWN_NODE);
  for(int k = 0; k < 8; k++) {
    assert(sscanf(argv[1] + 3 * k, "%2hhx", &linkaddr_node_addr.u8[k]) == 1);
  }
  printf("{\"cells\": [");
  assert(rps_install(&self) == RPS_OK && started && self.gateway.prefix == 0xfd00);
  assert(RPS_REPORT_PERIOD == (length * CLOCK_SECOND + 99) / 100);
  printf("], \"key\": \"%s\", ", argv[1]);
  if(!self.is_gateway) {
    assert(route.prefix == 0xfe80);
    print_mac("parent", route.iid.bytes);
    print_mac("gateway", self.gateway.iid.bytes);
  }
  printf("\"name\": [");
  for(const char *c = self.name; *c != 0; c++) {
    printf("%s%d", c == self.name ? "" : ", ", (unsigned char)*c);
  }
  printf("], \"length\": %u, \"packets\": %d, \"sends\": %d, \"shared\": %s, \"coordinator\": %s}\n",
         length, self.packets, sends, shared ? "true" : "false", coordinator ? "true" : "false");

  for(failing_call = calls; failing_call > 0; failing_call--) {
    calls = 0;
    assert(rps_install(&self) != RPS_OK);
  }
  return 0;
}
