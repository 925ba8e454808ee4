target_sources(iolab PRIVATE
  cases_block.c
  cases_data_storage.c
  cases_events.c
  cases_iodd.c
  cases_isdu.c
  cases_legacy.c
  cases_page.c
  cases_predefined.c
  cases_states.c
  cases_system.c
  dtu.c
  dtu_events.c
  dtu_isdu.c
  dtu_parameters.c
  link_serial.c
  link_wire.c
  own_device.c
  restore.c
  suite.c
  values.c
)
iolab_embed(iolab iol_conform_hub_iodd iolab-TestHub-20261220-IODD1.1.xml)
iolab_embed(iolab iol_conform_lamp_iodd iolab-TestLamp-20261220-IODD1.1.xml)
