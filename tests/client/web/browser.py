"""One tab of headless Chromium, driven through the DevTools protocol on a pair of pipes."""
import json
import os
import subprocess

FLAGS = [
    '--headless', '--disable-gpu', '--no-first-run', '--remote-debugging-pipe',
    # The browser itself is to talk to nothing but loopback.
    '--disable-quic', '--disable-background-networking', '--disable-component-update',
    '--disable-sync', '--no-proxy-server',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
]


class Browser:
    def __init__(self, profile):
        flags = FLAGS + [f'--user-data-dir={profile}']
        if os.geteuid() == 0:
            flags.append('--no-sandbox')  # It will not start as root otherwise.
        # Chromium reads commands from descriptor 3 and answers on 4.
        self._process = subprocess.Popen(
            ['sh', '-c', 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', 'sh',
             os.environ.get('CHROMIUM', 'chromium'), *flags],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._unread = b''
        self._calls = 0
        self._session = {}
        self.events = []
        tab = self.call('Target.createTarget', url='about:blank')
        self._session = self.call('Target.attachToTarget', targetId=tab['targetId'], flatten=True)
        for domain in 'Network', 'Runtime', 'Log':
            self.call(f'{domain}.enable')

    def close(self):
        self._process.communicate(b'{"id": 0, "method": "Browser.close"}\0')

    def call(self, method, **params):
        self._calls += 1
        command = {'id': self._calls, 'method': method, 'params': params, **self._session}
        self._process.stdin.write(json.dumps(command).encode() + b'\0')
        self._process.stdin.flush()
        while (message := self._next_message()).get('id') != self._calls:
            self.events.append(message)
        if 'error' in message:
            raise RuntimeError(f'{method}: {message["error"]}')
        return message['result']

    def evaluate(self, expression):
        """The expression's value, or None if it throws."""
        return self.call('Runtime.evaluate', expression=expression,
                         returnByValue=True)['result'].get('value')

    def text(self, selector):
        return self.evaluate(f'document.querySelector({json.dumps(selector)}).innerText') or ''

    def resize(self, width, height):
        self.call('Emulation.setDeviceMetricsOverride', width=width, height=height,
                  deviceScaleFactor=1, mobile=False)

    def _next_message(self):
        while b'\0' not in self._unread:
            piece = self._process.stdout.read1()
            if not piece:
                raise RuntimeError('Chromium has ended; is it installed, or named in $CHROMIUM?')
            self._unread += piece
        message, self._unread = self._unread.split(b'\0', 1)
        return json.loads(message)
