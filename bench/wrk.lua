-- Asks the questions in a file at random. wrk does not say which request an answer belongs to, so
-- an answer is right if it is, byte for byte, that of a question which still waits for one.
local requests, answers, waiting, threads = {}, {}, {}, {}
wrong = 0

function setup(thread)
  table.insert(threads, thread)
end

function init(args)
  local lines = io.lines(args[1])
  for path in lines do
    local body, answer, headers = lines(), lines(), {}
    for at = 2, #args, 2 do headers[args[at]] = args[at + 1] end
    if body == '' then
      table.insert(requests, wrk.format('GET', path, headers))
    else
      headers['Content-Type'] = 'application/json'
      table.insert(requests, wrk.format('POST', path, headers, body))
    end
    table.insert(answers, answer)
    waiting[answer] = 0
  end
  math.randomseed(os.time())
end

function request()
  local at = math.random(#requests)
  waiting[answers[at]] = waiting[answers[at]] + 1
  return requests[at]
end

function response(status, _, body)
  local count = waiting[body] or 0
  if status == 200 and count > 0 then waiting[body] = count - 1 else wrong = wrong + 1 end
end

function done(summary)
  local errors = summary.errors
  io.write(string.format('{"rate": %f, "wrong": %d, "failed": %d}\n',
    summary.requests / summary.duration * 1e6, threads[1]:get('wrong'),
    errors.connect + errors.read + errors.write + errors.timeout))
end
