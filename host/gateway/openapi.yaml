openapi: 3.0.3
info:
  title: iolab bench functions
  version: "1"
  description: |
    What the IO-Link Community's interface at /iolink/v1 has no words for. Ports are configured
    there. Octets are lower-case hex. Every refusal has the body `Error`.
  license: {name: Apache-2.0}
security: [{}, {token: []}]

paths:
  /api/routes:
    get:
      summary: Every method and path that this gateway serves
      responses:
        "200":
          description: The routes
          content:
            application/json:
              schema:
                type: array
                items:
                  type: object
                  required: [method, path]
                  properties: {method: {type: string}, path: {type: string}}
  /api/bench:
    get:
      summary: All masters and ports
      responses:
        "200":
          description: The bench
          content: {application/json: {schema: {$ref: "#/components/schemas/Bench"}}}
  /api/clock:
    get:
      summary: How well the simulator keeps up
      responses:
        "200":
          description: The clocks
          content: {application/json: {schema: {$ref: "#/components/schemas/Clock"}}}
  /api/log:
    get:
      summary: The last 4096 entries of the application log, with the events, oldest first
      parameters:
        - {name: after, in: query, schema: {type: integer}, description: Only those with a higher id}
      responses:
        "200":
          description: The entries
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/LogEntry"}}
  /api/live:
    get:
      summary: A WebSocket of JSON messages
      description: |
        The gateway sends objects with a `type`. Ignore types that you do not know.

        | type | other members | when |
        |---|---|---|
        | bench | bench: Bench | first |
        | port | port: Port | anything but its counters has changed, or it is new |
        | log | entry: LogEntry | for each entry; events have a `message.code` |
        | data | those of ProcessData | for watched ports: at once, then on change, up to 50 a second |
        | module | module: RackModule | it has changed, up to 25 times a second; a forgotten one has only `place`, `revision` and the status `unknown` |
        | baggage | baggage: Baggage | 25 times a second, where the line runs |
        | clock | clock: Clock | each second |
        | error | message | your message was refused |

        Send `{"watch": [{"master": 1, "port": 2}]}` to say whose process data you want from now on.
        A client that reads slowly skips to the newest data, and is dropped when 4 MB behind.
      responses:
        "101": {description: The WebSocket is open}
        default: {$ref: "#/components/responses/Refusal"}

  /api/masters/{masterNumber}/ports/{portNumber}:
    parameters: &port
      - $ref: "#/components/parameters/masterNumber"
      - $ref: "#/components/parameters/portNumber"
    get:
      summary: One port
      responses: &portAnswer
        "200":
          description: The port
          content: {application/json: {schema: {$ref: "#/components/schemas/Port"}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/masters/{masterNumber}/ports/{portNumber}/device:
    parameters: *port
    put:
      summary: Plugs in a device that needs no IODD
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              description: As "device" in the bench file
              required: [kind]
              properties: {kind: {type: string, description: One of the bench's `kinds`}}
            example: {kind: tester}
      responses: *portAnswer
    delete:
      summary: Takes the device off
      responses: &done
        "204": {description: Done}
        default: {$ref: "#/components/responses/Refusal"}
  /api/masters/{masterNumber}/ports/{portNumber}/power:
    parameters: *port
    post:
      summary: Switches L+ on or off, or off for a while
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties: {"on": {type: boolean}, offMs: {type: integer, maximum: 65534}}
      responses: *done
  /api/masters/{masterNumber}/ports/{portNumber}/iodd:
    parameters: *port
    put:
      summary: Plugs in a device simulated from an IODD or its zip, which also joins /iolink/v1/iodds
      parameters:
        - {name: name, in: query, schema: {type: string}, description: The file's name, for messages}
      requestBody:
        required: true
        content: {application/octet-stream: {schema: {type: string, format: binary}}}
      responses: *portAnswer
    get:
      summary: The device's model, with its menus, roles and conditions
      parameters:
        - {name: language, in: query, schema: {type: string}, description: One of its `languages`}
      responses:
        "200":
          description: As `iolab iodd info --json` prints it
          content:
            application/json:
              schema: {type: object, required: [vendorId, deviceId, variables, menus, roles]}
        default: {$ref: "#/components/responses/Refusal"}
  /api/masters/{masterNumber}/ports/{portNumber}/pictures/{name}:
    parameters: *port
    get:
      summary: A picture that the IODD names
      parameters:
        - {name: name, in: path, required: true, schema: {type: string}}
        - {name: v, in: query, schema: {type: string}, description: Ignored; for a fresh address}
      responses:
        "200": {description: The picture, content: {image/png: {}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/masters/{masterNumber}/ports/{portNumber}/parameters/{parameter}:
    parameters: &parameter
      - $ref: "#/components/parameters/masterNumber"
      - $ref: "#/components/parameters/portNumber"
      - name: parameter
        in: path
        required: true
        schema: {type: string}
        description: INDEX or INDEX.SUBINDEX; with an IODD also an id, a name or NAME.ITEM
    get:
      summary: Reads a parameter from the device
      responses: &parameterAnswer
        "200":
          description: The octets, and their values if the IODD explains them
          content:
            application/json:
              schema:
                type: object
                required: [index, subindex, raw, values]
                properties:
                  index: {type: integer}
                  subindex: {type: integer}
                  raw: {type: string}
                  values: {$ref: "#/components/schemas/Values"}
        default: {$ref: "#/components/responses/Refusal"}
    put:
      summary: Writes a parameter, for the device to judge, and answers with what was sent
      requestBody: &parameterValue
        required: true
        content:
          application/json:
            schema:
              type: object
              description: One of the two
              properties:
                value: {type: string, description: "As typed: 21.5, 21.5 °C, Off, raw:215, High=3"}
                raw: {type: string}
      responses: *parameterAnswer
  /api/masters/{masterNumber}/ports/{portNumber}/parameters/{parameter}/check:
    parameters: *parameter
    post:
      summary: Holds a value to the IODD's type, ranges and rights, and sends nothing
      requestBody: *parameterValue
      responses: *parameterAnswer
  /api/masters/{masterNumber}/ports/{portNumber}/processdata:
    parameters: *port
    get:
      summary: Inputs and outputs, as the master has them
      responses:
        "200":
          description: The process data
          content: {application/json: {schema: {$ref: "#/components/schemas/ProcessData"}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/masters/{masterNumber}/ports/{portNumber}/inputs:
    parameters: *port
    put:
      summary: Sets what a simulated device measures
      description: A value may also be `ramp:FROM:TO:PERIOD` or `sine:MIN:MAX:PERIOD`.
      requestBody: &dataChange
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                raw: {type: string, description: All octets}
                values:
                  type: object
                  description: Items by name or subindex; the others stay
                  additionalProperties: {oneOf: [{type: string}, {type: number}, {type: boolean}]}
                valid: {type: boolean}
      responses: *done
  /api/masters/{masterNumber}/ports/{portNumber}/outputs:
    parameters: *port
    put:
      summary: Sets the outputs, which become valid unless `valid` is false
      requestBody: *dataChange
      responses: *done
  /api/masters/{masterNumber}/ports/{portNumber}/iq:
    parameters: *port
    put:
      summary: Applies a level to the I/Q line (pin 2), which the port reads as a digital input
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [level]
              properties:
                level: {type: boolean}
      responses: *done
  /api/masters/{masterNumber}/ports/{portNumber}/events:
    parameters: *port
    post:
      summary: Lets a simulated device raise an event
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [code, type]
              properties:
                code: {type: integer}
                type: {type: string, enum: [notification, warning, error]}
                mode:
                  type: string
                  enum: [SINGLESHOT, APPEARS, DISAPPEARS]
                  description: If left out, SINGLESHOT for a notification and else APPEARS
      responses: *done

  /api/testers:
    get:
      summary: The test devices on the bench's ports and behind connections
      responses:
        "200":
          description: All of them
          content: {application/json: {schema: {$ref: "#/components/schemas/Testers"}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/testers/functions:
    get:
      summary: The test device's functions, with the format, limits and help of each value
      responses:
        "200":
          description: The table
          content: {application/json: {schema: {type: array, items: {type: object, required: [name, group, help, values]}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/testers/{testerId}/calls:
    parameters: &tester
      - name: testerId
        in: path
        required: true
        schema: {type: string}
        description: port-MASTER-PORT or link-CONNECTION-DEVICE
    post:
      summary: Reads and writes functions, in order, up to the first refusal
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: array
              maxItems: 128
              items:
                type: object
                description: Has either `get` or `set`
                properties:
                  get: {type: string}
                  set: {type: string}
                  values: {$ref: "#/components/schemas/TesterValues"}
            example: [{set: Load1L, values: {Current: 200}}, {get: Status}]
      responses:
        "200":
          description: For each call, the values now in force
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/TesterValues"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/testers/{testerId}/indices:
    parameters: *tester
    get:
      summary: Its parameters from an index on; behind a connection, among 256 indices
      parameters:
        - {name: first, in: query, schema: {type: integer}}
      responses:
        "200":
          description: What the function Index reads of each
          content:
            application/json:
              schema:
                type: object
                required: [first, last, indices]
                properties:
                  first: {type: integer}
                  last: {type: integer}
                  indices: {type: array, items: {$ref: "#/components/schemas/TesterValues"}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/testers/{testerId}/indices/{index}:
    parameters:
      - {name: testerId, in: path, required: true, schema: {type: string}}
      - {name: index, in: path, required: true, schema: {type: integer}}
    get:
      summary: The items of a record or array
      responses:
        "200":
          description: What the function SubIndex reads of each
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/TesterValues"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/testers/{testerId}/settings:
    parameters: *tester
    get:
      summary: A file of saved settings
      parameters:
        - {name: kind, in: query, required: true, schema: {enum: [device, storage, list]}}
        - {name: notice, in: query, schema: {type: string}, description: A remark for the file}
      responses:
        "200":
          description: The file
          content: {application/xml: {schema: {type: string, format: binary}}}
        default: {$ref: "#/components/responses/Refusal"}
    put:
      summary: Applies such a file
      parameters:
        - {name: name, in: query, schema: {type: string}, description: Of the file}
      requestBody:
        required: true
        content: {application/octet-stream: {schema: {type: string, format: binary}}}
      responses:
        "200":
          description: What it was
          content: {application/json: {schema: {type: object, required: [kind, notice]}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/testers/{testerId}/iodd:
    parameters: *tester
    put:
      summary: Makes it the device of an IODD or its zip, which also joins the library
      parameters:
        - {name: name, in: query, schema: {type: string}, description: Of the file}
      requestBody:
        required: true
        content: {application/octet-stream: {schema: {type: string, format: binary}}}
      responses: *done
  /api/testers/{testerId}/reset:
    parameters: *tester
    post:
      summary: Restores all its defaults
      responses: *done
  /api/testers/{testerId}/trace:
    parameters: *tester
    get:
      summary: The last 100,000 records of its trace buffer, each as `timeUs` and `text`
      responses:
        "200":
          description: The records
          content: {application/json: {schema: {type: object, required: [count, full, records]}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/testers/{testerId}/trace/capture:
    parameters: *tester
    get:
      summary: The whole buffer as pcapng, which /api/traces can analyze
      responses:
        "200":
          description: The file
          content: {application/octet-stream: {schema: {type: string, format: binary}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/testers/{testerId}/nameplate:
    parameters: *tester
    put:
      summary: Renames a device behind a connection; another `device` changes its testerId
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                device: {type: integer, minimum: 1, maximum: 127}
                name: {type: string, maxLength: 40}
                description: {type: string, maxLength: 200}
      responses: *done
  /api/testers/{testerId}/clock:
    parameters: *tester
    get:
      summary: The clock of a device behind a connection, and the connection's own
      responses: &clocks
        "200":
          description: Both clocks
          content: {application/json: {schema: {type: object, required: [deviceMs, connectionMs]}}}
        default: {$ref: "#/components/responses/Refusal"}
    post:
      summary: Sets the device's clock to the connection's
      responses: *clocks

  /api/connections:
    post:
      summary: Connects to a chain of test devices, or again to one that was lost
      description: Only those on offer and TCP on 127.0.0.1, [::1] or localhost are allowed.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [url]
              properties:
                url: {type: string, example: "tcp://127.0.0.1:6131"}
      responses:
        "200":
          description: The connection
          content: {application/json: {schema: {$ref: "#/components/schemas/Connection"}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/connections/offered:
    get:
      summary: The URLs that the bench file names, and this machine's serial ports
      responses:
        "200":
          description: None of them was opened
          content: {application/json: {schema: {type: array, items: {type: string}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/connections/scan:
    post:
      summary: Looks for test devices at allowed URLs; those that are connected are left out
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [urls]
              properties:
                urls: {type: array, maxItems: 64, items: {type: string}}
      responses:
        "200":
          description: For each, `url` and `devices`, and `error` if there are none
          content: {application/json: {schema: {type: object, required: [ports]}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/connections/{connectionId}:
    parameters: &connection
      - {name: connectionId, in: path, required: true, schema: {type: integer}}
    delete:
      summary: Disconnects, and stops the scripts that run over it
      responses: *done
  /api/connections/{connectionId}/refresh:
    parameters: *connection
    post:
      summary: Asks anew which devices the chain has
      responses: *done

  /api/language:
    get:
      summary: The commands of scripts with their attributes and templates, and example scripts
      responses:
        "200":
          description: The language
          content: {application/json: {schema: {type: object, required: [elements, examples]}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/scripts:
    get:
      summary: The stored scripts, up to 1000
      responses:
        "200":
          description: By name
          content: {application/json: {schema: {type: array, items: {type: object, required: [name]}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/scripts/{scriptName}:
    parameters:
      - {name: scriptName, in: path, required: true, schema: {type: string, maxLength: 120}}
    get:
      summary: A stored script
      responses:
        "200":
          description: The script
          content: {application/json: {schema: {type: object, required: [text]}}}
        default: {$ref: "#/components/responses/Refusal"}
    put:
      summary: Stores it, mistakes and all
      requestBody: &script
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [text]
              properties:
                text: {type: string}
      responses: *done
    delete:
      summary: Deletes it
      responses: *done
  /api/testers/{testerId}/check:
    parameters: *tester
    post:
      summary: The mistakes that a script has for this device
      requestBody: *script
      responses:
        "200":
          description: In the order of the text
          content: {application/json: {schema: {type: array, items: {type: object, required: [line, message]}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/testers/{testerId}/run:
    parameters: *tester
    post:
      summary: Starts a script, unless one is running on this device
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [text]
              properties:
                text: {type: string}
                name: {type: string}
                step: {type: boolean, description: Pauses after the first command}
      responses:
        "200":
          description: The run
          content: {application/json: {schema: {$ref: "#/components/schemas/Run"}}}
        default: {$ref: "#/components/responses/Refusal"}
    get:
      summary: The device's latest run
      parameters:
        - {name: after, in: query, schema: {type: integer}, description: Only later log lines}
      responses:
        "200":
          description: The run
          content: {application/json: {schema: {$ref: "#/components/schemas/Run"}}}
        "204": {description: It has had none}
        default: {$ref: "#/components/responses/Refusal"}
  /api/testers/{testerId}/run/orders:
    parameters: *tester
    post:
      summary: Steers the run; a pause lets the command that has begun end
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [order]
              properties:
                order: {enum: [pause, resume, step, stop]}
      responses: *done
  /api/testers/{testerId}/script:
    parameters: *tester
    put:
      summary: Hands the device a script to run by itself
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [text]
              properties:
                text: {type: string}
                keep: {type: boolean, description: Also each time the board starts}
      responses: *done

  /api/iodds:
    get:
      summary: The library of IODDs; /iolink/v1/iodds removes them
      responses:
        "200":
          description: One for each VendorID, DeviceID and revision
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/LibraryEntry"}}
    post:
      summary: Adds an IODD or its zip to the library
      parameters:
        - {name: name, in: query, schema: {type: string}, description: The file's name, for messages}
      requestBody: &upload
        required: true
        content: {application/octet-stream: {schema: {type: string, format: binary}}}
      responses:
        "200":
          description: Its entry
          content: {application/json: {schema: {$ref: "#/components/schemas/LibraryEntry"}}}
        default: {$ref: "#/components/responses/Refusal"}

  /api/conformance/device:
    post:
      summary: Tests iolab's device stack, as an IODD of the library or built-in ones describe it
      parameters:
        - &only {name: only, in: query, schema: {type: string}, description: "IDs, clauses and sections, with commas"}
        - &reportFormat {name: format, in: query, schema: {type: string, enum: [json, html, junit]}}
        - &vendorId {name: vendorId, in: query, schema: {type: integer}, description: Of an IODD of the library}
        - &deviceId {name: deviceId, in: query, schema: {type: integer}}
        - &revision {name: revision, in: query, schema: {type: string, enum: ["1.0", "1.1"]}}
      responses: &report
        "200":
          description: As `iolab conform` reports it
          content:
            application/json:
              schema: {type: object, required: [suite, target, passed, failed, skipped, cases]}
            text/html: {}
            application/xml: {}
        default: {$ref: "#/components/responses/Refusal"}
  /api/masters/{masterNumber}/ports/{portNumber}/simulation:
    parameters: *port
    post:
      summary: Plugs in a device simulated from an uploaded IODD of the library
      parameters: [*vendorId, *deviceId, *revision]
      responses: *done
  /api/conformance/master:
    post:
      summary: Tests iolab's master stack
      parameters: [*only, *reportFormat]
      responses: *report

  /api/aml:
    post:
      summary: Converts an IODD, a GSDML or a CSP+ file, or its zip, to AutomationML
      parameters:
        - {name: name, in: query, schema: {type: string}, description: The file's name}
        - {name: format, in: query, schema: {type: string, enum: [amlx, aml], default: amlx}}
        - {name: caex, in: query, schema: {type: string, enum: ["3.0", "2.15"], default: "3.0"}}
      requestBody: *upload
      responses:
        "200":
          description: The package or the document
          content: {application/zip: {}, model/vnd.automationml+xml: {}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/aml/check:
    post:
      summary: What converting it finds
      parameters:
        - {name: name, in: query, schema: {type: string}, description: The file's name}
      requestBody: *upload
      responses:
        "200":
          description: It can be converted
          content:
            application/json:
              schema:
                type: object
                required: [format, name, warnings]
                properties:
                  format: {type: string, enum: [IODD, GSDML, CSP+]}
                  name: {type: string, description: "For the result, without a suffix"}
                  warnings: {type: array, items: {type: string}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/traces:
    get:
      summary: The traces in memory, of which there may be 8
      responses:
        "200":
          description: The traces
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/Trace"}}
    post:
      summary: Analyzes a capture. Unless the query names an IODD, the IDs in the capture choose one
      parameters:
        - {name: name, in: query, schema: {type: string}}
        - {name: rate, in: query, schema: {type: string, enum: [COM1, COM2, COM3]}}
        - {name: polarity, in: query, schema: {type: string, enum: [line, uart]}}
        - {name: channel, in: query, schema: {type: string}, description: Its name or number}
        - *vendorId
        - *deviceId
        - *revision
      requestBody: *upload
      responses: &traceAnswer
        "200":
          description: The trace
          content: {application/json: {schema: {$ref: "#/components/schemas/Trace"}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/masters/{masterNumber}/ports/{portNumber}/traces:
    parameters: *port
    post:
      summary: Starts recording the port's wire
      responses: *traceAnswer
  /api/traces/{traceId}:
    parameters: &trace
      - {name: traceId, in: path, required: true, schema: {type: integer}}
    get:
      summary: One trace
      responses: *traceAnswer
    delete:
      summary: Forgets it
      responses: *done
  /api/traces/{traceId}/stop:
    parameters: *trace
    post:
      summary: Ends a recording
      responses: *traceAnswer
  /api/traces/{traceId}/file:
    parameters: *trace
    get:
      summary: A recording that has ended, as a trace file
      parameters:
        - {name: format, in: query, required: true, schema: {type: string, enum: [txt, vcd, pcapng]}}
      responses:
        "200": {description: The file, content: {application/octet-stream: {}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/traces/{traceId}/records:
    parameters: *trace
    get:
      summary: A page of records
      parameters:
        - {name: lanes, in: query, schema: {type: string}, description: "Names of a Tally, with commas; by default all"}
        - {name: first, in: query, schema: {type: integer}, description: "The position in those lanes, from 0"}
        - {name: count, in: query, schema: {type: integer, minimum: 1, maximum: 200}}
      responses:
        "200":
          description: The records
          content:
            application/json:
              schema:
                type: object
                required: [first, records]
                properties:
                  first: {type: integer}
                  records:
                    type: array
                    items:
                      type: object
                      description: As `iolab trace decode --json` has them, and the first three
                      required: [number, place, lane, kind, time, sequence, text]
        default: {$ref: "#/components/responses/Refusal"}
  /api/traces/{traceId}/tally:
    parameters: *trace
    get:
      summary: How many records come before a place, or before the record of that number
      parameters:
        - {name: place, in: query, schema: {type: number}}
        - {name: number, in: query, schema: {type: integer}}
      responses:
        "200":
          description: The counts
          content: {application/json: {schema: {$ref: "#/components/schemas/Tally"}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/traces/{traceId}/timeline:
    parameters: *trace
    get:
      summary: How many records lie in each of some equal stretches between two places
      parameters:
        - {name: from, in: query, schema: {type: number}}
        - {name: to, in: query, schema: {type: number}}
        - {name: buckets, in: query, schema: {type: integer, minimum: 1, maximum: 1000}}
      responses:
        "200":
          description: The counts
          content:
            application/json:
              schema:
                type: object
                required: [from, to, lanes]
                properties:
                  lanes: {type: object, additionalProperties: {type: array, items: {type: integer}}}
        default: {$ref: "#/components/responses/Refusal"}

  /api/rack:
    get:
      summary: The rack and its modules. On a bench without one, all of /api/rack gives 103
      responses:
        "200":
          description: The rack
          content: {application/json: {schema: {$ref: "#/components/schemas/Rack"}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/rack/modules:
    post:
      summary: Plugs in a new simulated module, in place of a pulled one of its type if there is one
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [type], properties: {type: {type: string}}}
      responses: &rackDone
        "204": {description: Done}
        default: {$ref: "#/components/responses/Refusal"}
  /api/rack/modules/{name}:
    parameters: &module
      - &moduleName {name: name, in: path, required: true, schema: {type: string}}
    get:
      summary: One module
      responses:
        "200":
          description: The module
          content: {application/json: {schema: {$ref: "#/components/schemas/RackModule"}}}
        default: {$ref: "#/components/responses/Refusal"}
    delete:
      summary: Forgets a removed module, which frees its name and its place
      responses: *rackDone
  /api/rack/modules/{name}/name:
    parameters: *module
    put:
      summary: Renames it; its place stays
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [name], properties: {name: {type: string}}}
      responses: *rackDone
  /api/rack/modules/{name}/blink:
    parameters: *module
    post:
      summary: Has it blink for 5 s
      responses: *rackDone
  /api/rack/modules/{name}/settings:
    parameters: *module
    get:
      summary: Its settings, which pass to a replacement
      responses:
        "200":
          description: The settings
          content:
            application/json:
              schema:
                type: array
                items:
                  type: object
                  required: [name, min, max, value]
                  properties:
                    name: {type: string, example: OUT1.safe}
                    min: {type: integer}
                    max: {type: integer}
                    value: {type: integer}
        default: {$ref: "#/components/responses/Refusal"}
  /api/rack/modules/{name}/settings/{setting}:
    parameters:
      - *moduleName
      - {name: setting, in: path, required: true, schema: {type: string}}
    put:
      summary: Changes and stores a setting
      requestBody: &pointValue
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [value]
              properties: {value: {oneOf: [{type: integer}, {type: boolean}]}}
      responses: *rackDone
  /api/rack/modules/{name}/points/{point}:
    parameters: &modulePoint
      - *moduleName
      - {name: point, in: path, required: true, schema: {type: string}}
    get:
      summary: An input or output, with its module's status
      responses:
        "200":
          description: Unless the status is good, an input has the value that was last heard
          content:
            application/json:
              schema:
                type: object
                required: [value, status]
                properties:
                  value: {type: integer}
                  status: {$ref: "#/components/schemas/RackStatus"}
        default: {$ref: "#/components/responses/Refusal"}
    put:
      summary: Sets an output, without a watchdog. Gives 104 while the module has a `holder`
      requestBody: *pointValue
      responses: *rackDone
  /api/rack/modules/{name}/terminals/{point}:
    parameters: *modulePoint
    put:
      summary: Drives an input of a simulated module
      requestBody: *pointValue
      responses: *rackDone
  /api/rack/modules/{name}/plugged:
    parameters: *module
    put:
      summary: Pulls a simulated module, or plugs it back in
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [plugged], properties: {plugged: {type: boolean}}}
      responses: *rackDone
  /api/rack/modules/{name}/replacement:
    parameters: *module
    post:
      summary: Exchanges a simulated module for one with a new serial number
      responses: *rackDone

components:
  securitySchemes:
    token: {type: http, scheme: bearer}
  parameters:
    masterNumber: {name: masterNumber, in: path, required: true, schema: {type: integer}}
    portNumber: {name: portNumber, in: path, required: true, schema: {type: integer}}
  responses:
    Refusal:
      description: Why not
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
  schemas:
    Rack:
      type: object
      required: [bus, simulated, types, modules, baggage]
      properties:
        bus: {type: string}
        simulated: {type: boolean}
        types: {type: array, items: {type: string}}
        modules: {type: array, items: {$ref: "#/components/schemas/RackModule"}}
        baggage: {$ref: "#/components/schemas/Baggage"}
    RackStatus: {type: string, enum: [good, silent, removed, unknown]}
    RackModule:
      type: object
      required: [place, revision, status, name, type, serial, mac, holder, master, simulated,
                 channels, points]
      properties:
        place: {type: integer, description: "From 0; its Modbus registers follow from it"}
        revision: {type: integer, description: Rises with each change of this place}
        status: {$ref: "#/components/schemas/RackStatus"}
        name: {type: string}
        type: {type: string}
        serial: {type: integer}
        mac: {type: integer, description: 0 while it is removed}
        holder: {type: string, nullable: true, description: Who alone may set its outputs now}
        master: {type: integer, nullable: true, description: An IO-Link master's number}
        simulated:
          type: object
          nullable: true
          required: [plugged, blinking, wired]
          properties:
            plugged: {type: boolean}
            blinking: {type: boolean}
            wired: {type: boolean, description: The baggage line drives its inputs}
        channels: {type: array, items: {type: string}, description: Its ptys or its TAP interface}
        points:
          type: array
          items:
            type: object
            required: [name, output, min, max, value, register]
            properties:
              name: {type: string}
              output: {type: boolean}
              min: {type: integer}
              max: {type: integer}
              value: {type: integer, description: At the controller}
              terminal: {type: integer, description: At a simulated module}
              register: {type: integer, description: For Modbus}
    Baggage:
      type: object
      nullable: true
      required: [program, sections, bags, takeAway, fed, delivered, crashes, layout]
      properties:
        program: {type: string, enum: [running, stopped, none]}
        sections:
          type: array
          items:
            type: object
            required: [place, moving, entryEye, exitEye]
            properties:
              place: {type: integer, nullable: true, description: Of its motor station}
              moving: {type: boolean}
              entryEye: {type: boolean}
              exitEye: {type: boolean}
        bags:
          type: array
          items:
            type: object
            required: [number, frontMm]
            properties: {number: {type: integer}, frontMm: {type: integer}}
        takeAway: {type: boolean, description: The rest of the line can take a bag}
        fed: {type: integer}
        delivered: {type: integer}
        crashes: {type: integer, description: How often a bag ran into another}
        layout:
          type: object
          required: [sectionMm, bagMm, entryEyeMm, exitEyeMm]
          additionalProperties: {type: integer}
    Error:
      type: object
      required: [code, message]
      properties:
        code: {type: integer, description: As at /iolink/v1}
        message: {type: string}
        iolinkError:
          type: object
          description: What the device has answered
          required: [code, message]
          properties: {code: {type: integer}, message: {type: string}}
    TesterValues:
      type: object
      description: |
        By the names of the function table. A choice is its name, a duration microseconds, and octets
        are hex. Any may be written as the text that a script would have.
    Connection:
      type: object
      required: [id, url]
      properties:
        id: {type: integer}
        url: {type: string}
        lost: {type: string, description: Why; absent while it lasts}
    Testers:
      type: object
      required: [testers, connections]
      properties:
        connections: {type: array, items: {$ref: "#/components/schemas/Connection"}}
        testers:
          type: array
          items:
            type: object
            description: Has `master` and `port`, or else `connection`, `device` and `description`
            required: [id, name]
    Run:
      type: object
      required: [id, name, state, line, elapsedMs, passed, failed, skipped, cases, log]
      properties:
        state: {enum: [running, paused, finished, stopped, lost]}
        line: {type: integer, description: Of the command that runs or is next}
        cases:
          type: array
          description: Empty until the run is over
          items: {type: object, required: [name, line, outcome]}
        log:
          type: array
          description: Of the last 1000 lines
          items: {type: object, required: [number, line, failure, text]}
    LibraryEntry:
      type: object
      required:
        [vendorId, deviceId, revision, vendorName, deviceName, documentVersion, releaseDate, uploaded]
      properties:
        uploaded: {type: boolean, description: "Otherwise it belongs to the bench file or a port"}
    Trace:
      type: object
      required: [id, name, running, full, timed, from, to, counts, summary]
      properties:
        id: {type: integer}
        name: {type: string}
        master: {type: integer, description: Of a recording}
        port: {type: integer}
        running: {type: boolean}
        full: {type: boolean, description: It ends after two million records}
        flaw: {type: string, description: What was wrong with a capture that was read in part}
        deviceName: {type: string, description: From the IODD that names its records}
        timed: {type: boolean, description: "Places are seconds, and else numbers of M-sequences"}
        from: {type: number, description: The first place}
        to: {type: number}
        counts: {$ref: "#/components/schemas/Tally"}
        summary: {type: object, description: As `iolab trace decode --json` has it}
    Tally:
      type: object
      description: A number of records for each lane
      required: [link, isdu, events, pd, cycles, faults, violations]
      additionalProperties: {type: integer}
    Clock:
      type: object
      required: [timeMs, simulatedMs, lagMs]
      properties:
        timeMs: {type: integer, description: Since 1970}
        simulatedMs: {type: integer, description: Since the start}
        lagMs: {type: integer, description: How far simulated time is behind}
    Bench:
      type: object
      required: [version, clock, kinds, masters]
      properties:
        version: {type: string}
        clock: {$ref: "#/components/schemas/Clock"}
        kinds: {type: array, items: {type: string}, description: What a request can plug in}
        masters:
          type: array
          items:
            type: object
            required: [master, name, ports]
            properties:
              master: {type: integer}
              name: {type: string}
              ports: {type: array, items: {$ref: "#/components/schemas/Port"}}
    Port:
      type: object
      required:
        [master, port, alias, state, statusInfo, remote, kind, configuration, link, iodd,
         conditions, diagnoses, counters]
      properties:
        master: {type: integer}
        port: {type: integer}
        alias: {type: string}
        state: {type: string, example: OPERATE}
        statusInfo: {type: string, description: As at /iolink/v1, example: DEVICE_ONLINE}
        remote: {type: boolean, description: Its master is elsewhere; nothing can be plugged in}
        kind: {type: string, nullable: true, description: Of what is plugged in, example: simulated}
        configuration: {type: object, description: As at /iolink/v1}
        link:
          type: object
          nullable: true
          description: While a device communicates
          properties:
            vendorId: {type: integer}
            deviceId: {type: integer}
            revision: {type: string}
            bitrate: {type: string}
            mSequenceType: {type: string}
            cycleTimeUs: {type: integer}
            minCycleTimeUs: {type: integer}
            inputLength: {type: integer}
            outputLength: {type: integer}
            isdu: {type: boolean}
        iodd:
          type: object
          nullable: true
          description: The last three are names for /pictures, or empty
          properties:
            vendorId: {type: integer}
            deviceId: {type: integer}
            vendorName: {type: string}
            deviceName: {type: string}
            productName: {type: string}
            documentVersion: {type: string}
            releaseDate: {type: string}
            picture: {type: string}
            icon: {type: string}
            vendorLogo: {type: string}
        conditions:
          type: array
          description: The present values of the parameters that menus, layouts and units depend on
          items:
            type: object
            required: [index, values]
            properties:
              index: {type: integer}
              values: {$ref: "#/components/schemas/Values"}
        diagnoses:
          type: array
          description: Errors and warnings that stand
          items:
            type: object
            required: [code, type, source, text]
            properties:
              code: {type: integer}
              type: {type: string}
              source: {type: string, enum: [port, device]}
              text: {type: string}
        counters:
          type: object
          properties: {cycles: {type: integer}, retries: {type: integer}, losses: {type: integer}}
    Values:
      type: array
      items:
        type: object
        required: [subindex, name, raw, value, unit, text]
        properties:
          subindex: {type: integer}
          name: {type: string}
          raw: {description: Unscaled}
          value: {description: Scaled}
          unit: {type: string}
          text: {type: string, description: In the IODD's display format}
          label: {type: string, description: The name of the single value or range}
    ProcessData:
      type: object
      required: [master, port, timeMs, in, out]
      properties:
        master: {type: integer}
        port: {type: integer}
        timeMs: {type: integer, description: Since 1970}
        in: &side
          type: object
          nullable: true
          required: [valid, raw, values]
          properties:
            valid: {type: boolean}
            raw: {type: string}
            values: {$ref: "#/components/schemas/Values"}
            layout: {type: string, description: The id of the IODD's layout that holds}
        out: *side
        iq: {type: boolean, description: "The level of the I/Q line (pin 2), if that is in use"}
    LogEntry:
      type: object
      required: [id, time, severity, origin, message]
      properties:
        id: {type: integer}
        time: {type: string, format: date-time}
        severity: {type: string, enum: [ERROR, WARNING, NOTICE, INFO]}
        origin:
          type: object
          properties:
            gateway: {type: string}
            masterNumber: {type: integer}
            portNumber: {type: integer}
            deviceAlias: {type: string, description: For an event of a device}
        message:
          type: object
          required: [text]
          properties:
            text: {type: string}
            code: {type: integer}
            mode: {type: string, enum: [SINGLESHOT, APPEARS, DISAPPEARS]}
