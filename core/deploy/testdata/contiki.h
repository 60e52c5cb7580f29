/* Just enough declarations for the generated source to compile without Contiki-NG. record.c defines them. */
#ifndef CONTIKI_H_
#define CONTIKI_H_
#include "project-conf.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define MAC_CONF_WITH_TSCH 1
#define ROUTING_CONF_NULLROUTING 1
#define TSCH_MAX_JOIN_PRIORITY TSCH_CONF_MAX_JOIN_PRIORITY
#ifndef TSCH_DEFAULT_TIMESLOT_TIMING
#define TSCH_DEFAULT_TIMESLOT_TIMING tsch_timeslot_timing_us_10000
#endif
#define TSCH_DESYNC_THRESHOLD TSCH_CONF_DESYNC_THRESHOLD
#define CLOCK_SECOND 128
#define LINKADDR_SIZE 8
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define TSCH_ASN_MOD(asn, size) ((asn).ls4b % (size))
enum { LINK_OPTION_TX = 1, LINK_OPTION_RX = 2, LINK_OPTION_SHARED = 4 };
enum link_type { LINK_TYPE_NORMAL, LINK_TYPE_ADVERTISING, LINK_TYPE_ADVERTISING_ONLY };
enum { MAC_TX_OK, MAC_TX_NOACK, FRAME802154_BEACONFRAME, ADDR_MANUAL, UIPBUF_ATTR_MAX_MAC_TRANSMISSIONS };
enum { tsch_ts_timeslot_length, PACKETBUF_ATTR_FRAME_TYPE, PACKETBUF_ADDR_RECEIVER };
enum netstack_ip_action { NETSTACK_IP_PROCESS, NETSTACK_IP_DROP };

typedef unsigned long clock_time_t;
typedef struct { uint8_t u8[8]; } linkaddr_t, uip_lladdr_t;
typedef struct { uint8_t u8[16]; } uip_ipaddr_t;
typedef struct { uint8_t src_addr[8]; } frame802154_t;
struct ieee802154_ies { uint8_t ie_join_priority; };
struct ctimer { int unused; };
struct asn { uint32_t ls4b; };
struct tsch_slotframe { uint16_t size; };
struct tsch_link {
  linkaddr_t addr;
  uint16_t timeslot, channel_offset;
  uint8_t link_options;
  enum link_type link_type;
  void *data;
};
struct tsch_neighbor { linkaddr_t addr; uint8_t is_time_source, tx_links_count; };
struct tsch_packet { uint8_t qb[21], transmissions, ret; };
struct input_packet { uint8_t payload[9]; int len; };
struct ip_header { uint16_t flow; uip_ipaddr_t srcipaddr, destipaddr; };
struct mac { int (*on)(void); void (*send)(void *callback, void *data); };
struct routing_driver { int (*ext_header_srh_get_next_hop)(uip_ipaddr_t *next_hop); };
struct netstack_ip_packet_processor {
  enum netstack_ip_action (*process_input)(void);
  enum netstack_ip_action (*process_output)(const linkaddr_t *next_hop);
};

extern linkaddr_t linkaddr_node_addr;
extern const linkaddr_t tsch_broadcast_address;
extern const struct mac NETSTACK_MAC;
extern struct ip_header *UIP_IP_BUF;
extern struct asn tsch_current_asn;
extern struct tsch_link *current_link;
extern struct tsch_neighbor *n_eb;
extern struct input_packet input_array[];
extern int input_ringbuf, tsch_is_associated, tsch_is_coordinator;
extern uint8_t tsch_join_priority;
extern uint16_t tsch_timing_us[];
extern clock_time_t tsch_last_sync_time, now;

#define linkaddr_cmp(a, b) (memcmp(a, b, 8) == 0)
#define uip_ipaddr_cmp(a, b) (memcmp(a, b, 16) == 0)
#define uip_ip6addr(address, first, b, c, d, e, f, g, h) \
  (*(address) = (uip_ipaddr_t){ { (first) >> 8, (first) & 255, [11] = (f), (g) >> 8 } })
#define uip_ds6_set_addr_iid(address, mac) memcpy((address)->u8 + 8, mac, 8)
#define uipbuf_clear_attr()
#define queuebuf_dataptr(buffer) (buffer)
#define ringbufindex_peek_put(ring) (*(ring))
#define clock_time() now
#define packetbuf_clear()
#define packetbuf_set_addr(type, address)
#define packetbuf_attr(type) 0
#define packetbuf_addr(type) (&tsch_broadcast_address)
#define tsch_disassociate() (tsch_is_associated = 0)
#define tsch_set_coordinator(yes) (tsch_is_coordinator = (yes))
#define tsch_queue_free_unused_neighbors()
#define tsch_queue_is_empty(neighbor) true
#define tsch_queue_nbr_packet_count(neighbor) 0
#define tsch_queue_global_packet_count() 0

void ctimer_set(struct ctimer *timer, clock_time_t wait, void (*callback)(void *), void *data);
struct tsch_slotframe *tsch_schedule_add_slotframe(uint16_t handle, uint16_t length);
struct tsch_link *tsch_schedule_add_link(struct tsch_slotframe *slotframe, uint8_t options, enum link_type type,
                                         const linkaddr_t *peer, uint16_t timeslot, uint16_t offset, uint8_t replace);
struct tsch_neighbor *tsch_queue_add_nbr(const linkaddr_t *mac);
struct tsch_neighbor *tsch_queue_get_nbr(const linkaddr_t *mac);
struct tsch_neighbor *tsch_queue_get_time_source(void);
void tsch_queue_update_time_source(const linkaddr_t *mac);
struct tsch_packet *tsch_queue_get_packet_for_nbr(const struct tsch_neighbor *neighbor, struct tsch_link *link);
int tsch_packet_parse_eb(const uint8_t *bytes, int length, frame802154_t *frame, struct ieee802154_ies *ies,
                         uint8_t *header_length, int without_mic);
void *uip_ds6_addr_add(uip_ipaddr_t *address, unsigned long lifetime, uint8_t type);
void *uip_ds6_defrt_add(const uip_ipaddr_t *address, unsigned long lifetime);
int uipbuf_set_default_attr(uint8_t type, uint16_t value);
void netstack_ip_packet_processor_add(struct netstack_ip_packet_processor *processor);
void TSCH_CALLBACK_JOINING_NETWORK(void);
#endif
