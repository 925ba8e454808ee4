target_sources(iolab PRIVATE
  board.c
  cable.c
  cell.c
  echo.c
  relay.c
)
iolab_embed(iolab iol_bridge_iodd
            ${PROJECT_SOURCE_DIR}/core/bridge/iolab-SerialBridge-20261220-IODD1.1.xml)
