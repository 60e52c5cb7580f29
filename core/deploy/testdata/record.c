/* Stands in for Contiki-NG on the node with the MAC address in argv[1]; the other arguments are those of all nodes.
   It prints as a JSON object what the generated code installs, and what its hooks then do. It also fails each call
   of the installation in turn, and rps_install must say so. */
#include "rps-schedule.h"

#include <assert.h>
#include <stdio.h>

#define MOST_NODES 64

linkaddr_t linkaddr_node_addr;
const linkaddr_t tsch_broadcast_address = { { 255, 255, 255, 255, 255, 255, 255, 255 } };
struct ip_header header, *UIP_IP_BUF = &header;
struct asn tsch_current_asn;
struct tsch_link *current_link;
struct tsch_neighbor *n_eb;
struct input_packet input_array[1];
int input_ringbuf, tsch_is_associated, tsch_is_coordinator;
uint8_t tsch_join_priority;
uint16_t tsch_timing_us[] = { 10000 };
clock_time_t tsch_last_sync_time, now;
const struct routing_driver nullrouting_driver;
#ifdef NETSTACK_CONF_ROUTING
extern const struct routing_driver NETSTACK_CONF_ROUTING;
#endif

static int calls, failing_call, link_count, node_count, sends, started, addresses;
static struct tsch_slotframe frame;
static struct tsch_link links[TSCH_SCHEDULE_CONF_MAX_LINKS];
static struct tsch_neighbor neighbors[MOST_NODES], *time_source;
static struct netstack_ip_packet_processor *filter;
static struct tsch_packet packet;
static uip_ipaddr_t route, last_address;
static void (*timer_callback)(void *);

static void *outcome(void *success) { return ++calls == failing_call ? NULL : success; }

struct tsch_slotframe *tsch_schedule_add_slotframe(uint16_t handle, uint16_t slots)
{
  frame.size = slots;
  link_count = 0;
  return outcome(&frame);
}

struct tsch_link *tsch_schedule_add_link(struct tsch_slotframe *slotframe, uint8_t options, enum link_type type,
                                         const linkaddr_t *peer, uint16_t timeslot, uint16_t offset, uint8_t replace)
{
  assert(slotframe == &frame && link_count < TSCH_SCHEDULE_CONF_MAX_LINKS && timeslot < frame.size);
  links[link_count] = (struct tsch_link){ *peer, timeslot, offset, options, type, NULL };
  return outcome(&links[link_count++]);
}

struct tsch_neighbor *tsch_queue_get_nbr(const linkaddr_t *mac)
{
  for(int k = 0; k < node_count; k++) {
    if(linkaddr_cmp(mac, &neighbors[k].addr)) {
      return &neighbors[k];
    }
  }
  return NULL;
}

/* The parent's queue always holds one packet, and the others none. */
struct tsch_packet *tsch_queue_get_packet_for_nbr(const struct tsch_neighbor *neighbor, struct tsch_link *link)
{
  return neighbor != NULL && linkaddr_cmp(&neighbor->addr, route.u8 + 8) ? &packet : NULL;
}

/* A beacon is its sender's address and a join priority. */
int tsch_packet_parse_eb(const uint8_t *bytes, int length, frame802154_t *beacon, struct ieee802154_ies *ies,
                         uint8_t *header_length, int without_mic)
{
  memcpy(beacon->src_addr, bytes, 8);
  ies->ie_join_priority = bytes[8];
  return 1;
}

void *uip_ds6_addr_add(uip_ipaddr_t *address, unsigned long lifetime, uint8_t type)
{
  addresses++;
  last_address = *address;
  return outcome(address);
}

void *uip_ds6_defrt_add(const uip_ipaddr_t *address, unsigned long lifetime) { route = *address; return outcome(&route); }
struct tsch_neighbor *tsch_queue_add_nbr(const linkaddr_t *mac) { return outcome(tsch_queue_get_nbr(mac)); }
struct tsch_neighbor *tsch_queue_get_time_source(void) { return time_source; }
void tsch_queue_update_time_source(const linkaddr_t *mac) { time_source = mac ? tsch_queue_get_nbr(mac) : NULL; }
int uipbuf_set_default_attr(uint8_t type, uint16_t value) { sends = value; return outcome(&sends) != NULL; }
void netstack_ip_packet_processor_add(struct netstack_ip_packet_processor *processor) { filter = processor; }
void ctimer_set(struct ctimer *timer, clock_time_t wait, void (*callback)(void *), void *data) { timer_callback = callback; }
static int on(void) { started = 1; return outcome(&started) != NULL; }
const struct mac NETSTACK_MAC = { on, NULL };

static const char *text_of(const uint8_t *b)
{
  static char text[24];

  sprintf(text, "%02x:%02x:%02x:%02x:%02x:%02x:%02x:%02x", b[0], b[1], b[2], b[3], b[4], b[5], b[6], b[7]);
  return text;
}

static void parse(const char *text, linkaddr_t *mac)
{
  for(int k = 0; k < 8; k++) {
    assert(sscanf(text + 3 * k, "%2hhx", &mac->u8[k]) == 1);
  }
}

/* Every list ends with a null, so that each entry can end with a comma. */
static void begin(const char *key) { printf("\"%s\": [", key); }
static void end(void) { printf("null], "); }

/* Moves on to the next link, as TSCH does, and starts its timeslot. */
static void start_next_slot(void)
{
  input_ringbuf = 0;
  current_link = NULL;
  while(current_link == NULL) {
    tsch_current_asn.ls4b++;
    for(int k = link_count - 1; k >= 0; k--) {
      if(links[k].timeslot == tsch_current_asn.ls4b % frame.size) {
        current_link = &links[k];
      }
    }
  }
  TSCH_DEBUG_SLOT_START();
}

static void hear_beacon(const struct tsch_neighbor *sender, uint8_t priority)
{
  memcpy(input_array[0].payload, &sender->addr, 8);
  input_array[0].payload[8] = priority;
  input_ringbuf = 1;
}

static bool is_for_beacons(void) { return linkaddr_cmp(&current_link->addr, &tsch_broadcast_address); }

static bool joins_through(struct tsch_neighbor *sender)
{
  time_source = sender;
  tsch_is_associated = 1;
  tsch_is_coordinator = 0;
  tsch_join_priority = 2;
  TSCH_CALLBACK_JOINING_NETWORK();
  return tsch_is_associated;
}

static void record_cells(void)
{
  begin("cells");
  for(struct tsch_link *link = links; link < links + link_count; link++) {
    if(link->link_type == LINK_TYPE_NORMAL) {
      printf("{\"peer\": \"%s\", \"options\": %d, \"timeslot\": %d, \"offset\": %d}, ",
             text_of(link->addr.u8), link->link_options, link->timeslot, link->channel_offset);
    }
  }
  end();
  printf("\"shared\": %s, ", links[0].timeslot == 0 && links[0].link_options == 7 ? "true" : "false");
}

static void record_joining(void)
{
  struct tsch_neighbor *planned = NULL;

  begin("joinsThrough");
  for(int k = 0; k < node_count; k++) {
    if(joins_through(&neighbors[k])) {
      printf("\"%s\", ", text_of(neighbors[k].addr.u8));
      planned = time_source;
    }
  }
  end();
  if(planned != NULL) {
    printf("\"timeSource\": \"%s\", ", text_of(planned->addr.u8));
  } else {
    /* The coordinator carries on with a running network's time, or else starts its own after a wait. */
    assert(tsch_is_coordinator);
    tsch_is_coordinator = 0;
    timer_callback(NULL);
    assert(tsch_is_coordinator);
  }
  assert(joins_through(planned));
}

/* In a network in which all works, a node gets the time whenever it wakes. */
static void record_beacons(void)
{
  begin("beacons");
  while(tsch_current_asn.ls4b < 20000) {
    start_next_slot();
    if(is_for_beacons() && current_link->link_options != 0 && current_link->link_options != 7) {
      printf("{\"options\": %d, \"timeslot\": %u, \"offset\": %d}, ",
             current_link->link_options, (unsigned)tsch_current_asn.ls4b, current_link->channel_offset);
    }
    if(time_source != NULL) {
      hear_beacon(time_source, 1);
    }
    packet.ret = MAC_TX_OK;
    tsch_last_sync_time++;
    TSCH_DEBUG_SLOT_END();
  }
  end();
  assert(tsch_is_associated);
}

/* The parent answers only the 12th send to it, and the backup none. Each entry is the receiver in the frame's
   header, and the sends that the packet has been charged. */
static void record_failover(void)
{
  int to_parent = 0;

  begin("failover");
  while(to_parent < 15) {
    start_next_slot();
    if(current_link->link_options == LINK_OPTION_TX &&
       tsch_queue_get_packet_for_nbr(tsch_queue_get_nbr(&current_link->addr), current_link) != NULL) {
      uint8_t receiver[8];

      for(int k = 0; k < 8; k++) {
        receiver[k] = packet.qb[12 - k];
      }
      to_parent += linkaddr_cmp(receiver, route.u8 + 8);
      packet.ret = to_parent == 12 && linkaddr_cmp(receiver, route.u8 + 8) ? MAC_TX_OK : MAC_TX_NOACK;
      packet.transmissions++;
      printf("{\"to\": \"%s\", \"charged\": %d}, ", text_of(receiver), packet.transmissions);
    }
    hear_beacon(time_source, 1);
    TSCH_DEBUG_SLOT_END();
  }
  end();
}

/* Without its parent, a node follows its backup, which here follows it in turn. It must leave in the end. */
static void check_loop(const struct tsch_neighbor *backup)
{
  uint32_t deadline = tsch_current_asn.ls4b + 200000;

  while(tsch_is_associated) {
    assert(tsch_current_asn.ls4b < deadline);
    start_next_slot();
    if(backup->is_time_source) {
      hear_beacon(backup, tsch_join_priority + 1);
      tsch_last_sync_time++;
    }
    TSCH_DEBUG_SLOT_END();
  }
  assert(tsch_join_priority >= TSCH_MAX_JOIN_PRIORITY);
}

/* A source that has started on a new time may still acknowledge, but its beacons are elsewhere. The node must
   leave, and join the new time only once its own followers have left too. */
static void check_new_time(struct tsch_neighbor *source)
{
  uint32_t deadline = tsch_current_asn.ls4b + 200000;

  assert(joins_through(source));
  while(tsch_is_associated) {
    assert(tsch_current_asn.ls4b < deadline);
    start_next_slot();
    tsch_last_sync_time++;
    TSCH_DEBUG_SLOT_END();
  }
  now += 20 * CLOCK_SECOND;
  tsch_current_asn.ls4b += 2000;
  assert(joins_through(source));
  tsch_current_asn.ls4b = 500;
  assert(!joins_through(source));
  now += TSCH_DESYNC_THRESHOLD;
  assert(joins_through(source));
}

static void check_copies(const struct rps_node *self)
{
  uint16_t numbers[3];
  enum netstack_ip_action copy = self->is_gateway ? NETSTACK_IP_DROP : NETSTACK_IP_PROCESS;

  uip_ip6addr(&header.srcipaddr, 0xfd00, 0, 0, 0, 0, 0, 0, 0);
  uip_ds6_set_addr_iid(&header.srcipaddr, &neighbors[0].addr);
  header.destipaddr = self->gateway;
  for(int k = 0; k < 3; k++) {
    header.flow = 0;
    assert(filter->process_output(NULL) == NETSTACK_IP_PROCESS && header.flow != 0);
    numbers[k] = header.flow;
  }
  /* The packets arrive in the order 0, 2, 1, and then again. */
  for(int k = 0; k < 6; k++) {
    header.flow = numbers[2 * k % 3];
    assert(filter->process_input() == (k < 3 ? NETSTACK_IP_PROCESS : copy));
  }
}

static void record_downlink(void)
{
  uip_ipaddr_t address;

  begin("receivers");
  for(unsigned k = 0; rps_downlink_receiver(k, &address); k++) {
    printf("\"%s\", ", text_of(address.u8 + 8));
  }
  end();
  printf("\"routes\": {");
#ifdef NETSTACK_CONF_ROUTING
  for(int k = 0; k < node_count; k++) {
    uip_ip6addr(&header.destipaddr, 0xfd00, 0, 0, 0, 0, 0, 0, 0);
    uip_ds6_set_addr_iid(&header.destipaddr, &neighbors[k].addr);
    if(NETSTACK_CONF_ROUTING.ext_header_srh_get_next_hop(&address)) {
      printf("\"%s\": ", text_of(neighbors[k].addr.u8));
      printf("\"%s\", ", text_of(address.u8 + 8));
    }
  }
#endif
  printf("\"\": \"\"}, ");
}

int main(int argc, char **argv)
{
  struct rps_node self;
  struct tsch_neighbor *backup = NULL;
  int all_calls;

  assert(rps_install(&self) == RPS_UNKNOWN_NODE && argc - 2 <= MOST_NODES);
  parse(argv[1], &linkaddr_node_addr);
  for(node_count = 0; node_count < argc - 2; node_count++) {
    parse(argv[2 + node_count], &neighbors[node_count].addr);
  }
  assert(rps_install(&self) == RPS_OK && started && addresses == 1 + self.is_gateway);
  assert(uip_ipaddr_cmp(&last_address, &self.gateway) == self.is_gateway);
  assert(RPS_REPORT_PERIOD == (frame.size * CLOCK_SECOND + 99u) / 100);
  all_calls = calls;

  printf("{\"key\": \"%s\", ", argv[1]);
  if(!self.is_gateway) {
    assert(route.u8[0] == 0xfe && route.u8[1] == 0x80);
    printf("\"parent\": \"%s\", ", text_of(route.u8 + 8));
  }
  record_cells();
  record_joining();
  record_beacons();
  record_downlink();
  for(struct tsch_link *link = links; link < links + link_count; link++) {
    if(link->data != NULL && !linkaddr_cmp(&link->addr, route.u8 + 8)) {
      backup = tsch_queue_get_nbr(&link->addr);
    }
  }
  if(backup != NULL) {
    record_failover();
  }
  if(backup != NULL && linkaddr_cmp(&time_source->addr, route.u8 + 8)) {
    check_loop(backup);
  }
  if(time_source != NULL) {
    check_new_time(time_source);
  }
  if(filter != NULL) {
    check_copies(&self);
  }
  begin("name");
  for(const char *c = self.name; *c != 0; c++) {
    printf("%d, ", (unsigned char)*c);
  }
  printf("0], \"length\": %u, \"packets\": %d, \"sends\": %d}\n", frame.size, self.packets, sends);

  tsch_is_associated = 0;
  for(failing_call = all_calls; failing_call > 0; failing_call--) {
    calls = 0;
    assert(rps_install(&self) != RPS_OK);
  }
  tsch_timing_us[tsch_ts_timeslot_length] = 15000;
  assert(rps_install(&self) == RPS_WRONG_SLOT_LENGTH);
  return 0;
}
