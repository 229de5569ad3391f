// Starts `qsc lsp` for Q# files. The checking all happens in that server.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const DOCUMENTS = ["file", "untitled"].map((scheme) => ({ scheme, language: "qsharp" }));

// The server's last word on each open document's program, by URI.
const statuses = new Map();
let client;
let statusItem;
let restarting = Promise.resolve();

async function start() {
  const settings = vscode.workspace.getConfiguration("qsc");
  const command = settings.get("path");
  client = new LanguageClient(
    "qsc",
    { command, args: ["lsp", ...settings.get("arguments")] },
    {
      documentSelector: DOCUMENTS,
      initializationOptions: { compileErrors: settings.get("compileErrors") },
    },
  );
  client.onNotification("qsc/status", (status) => {
    status.uris.forEach((uri) => statuses.set(uri, status));
    showStatus();
  });
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(`\`${command} lsp\` did not start. Install qsc, or set qsc.path.`);
  }
}

async function stop() {
  statuses.clear();
  if (client?.isRunning()) {
    await client.stop();
  }
}

// One restart waits for another, so that two servers never run at once.
function restart() {
  restarting = restarting.then(stop).then(start, start);
  return restarting;
}

// A program that does not compile is not checked, and without this it would look safe.
function showStatus() {
  const status = statuses.get(vscode.window.activeTextEditor?.document.uri.toString());
  const { Information, Warning } = vscode.LanguageStatusSeverity;
  statusItem.detail = status?.summary;
  statusItem.severity = status?.checked === false ? Warning : Information;
}

exports.activate = (context) => {
  statusItem = vscode.languages.createLanguageStatusItem("qsc", DOCUMENTS);
  statusItem.text = "qsc";
  context.subscriptions.push(
    statusItem,
    vscode.commands.registerCommand("qsc.restart", restart),
    vscode.window.onDidChangeActiveTextEditor(showStatus),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("qsc")) {
        restart();
      }
    }),
  );
  return restart();
};

exports.deactivate = stop;
