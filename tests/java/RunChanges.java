import java.io.StringWriter;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

/**
 * Compiles clients against one version of their libraries, and runs them against the next.
 *
 * <p>Each argument is a folder that is named after a release, with sources in "old" and "new". It gets the
 * clients' classes in "app" and the new libraries' in "lib". A line is printed for each client: its package,
 * and "ran" or what was thrown.
 */
public class RunChanges {
    static List<Path> list(Path folder) throws Exception {
        try (var files = Files.list(folder)) {
            return files.sorted().toList();
        }
    }

    static void compile(Path batch, String sources, String classes) throws Exception {
        var units = new ArrayList<JavaFileObject>();
        for (Path file : list(batch.resolve(sources))) {
            String text = Files.readString(file);
            units.add(new SimpleJavaFileObject(file.toUri(), JavaFileObject.Kind.SOURCE) {
                public CharSequence getCharContent(boolean ignoreErrors) {
                    return text;
                }

                public boolean isNameCompatible(String name, Kind kind) {
                    return !name.endsWith("-info");
                }
            });
        }
        var options = List.of("--release", batch.getFileName().toString(), "-proc:none", "-d", batch.resolve(classes).toString());
        var messages = new StringWriter();
        if (!ToolProvider.getSystemJavaCompiler().getTask(messages, null, null, options, null, units).call()) {
            throw new IllegalArgumentException(messages.toString());
        }
    }

    static void deletePackages(Path classes, String name) throws Exception {
        for (Path root : list(classes)) {
            for (Path file : list(root.resolve(name))) {
                Files.delete(file);
            }
        }
    }

    static String run(String root, Path... folders) throws Exception {
        URL[] urls = new URL[folders.length];
        for (int i = 0; i < urls.length; i++) {
            urls[i] = folders[i].toUri().toURL();
        }
        try (var loader = new URLClassLoader(urls, ClassLoader.getPlatformClassLoader())) {
            ((Runnable) loader.loadClass(root + ".app.Main").getConstructor().newInstance()).run();
            return "ran";
        } catch (Throwable thrown) {
            // The JDK wraps what stops it from defining the class of a lambda.
            while (thrown.getCause() instanceof LinkageError || thrown.getCause() instanceof InternalError) {
                thrown = thrown.getCause();
            }
            return thrown.getClass().getSimpleName() + " " + String.valueOf(thrown.getMessage()).lines().findFirst().orElse("");
        }
    }

    public static void main(String[] arguments) throws Exception {
        for (String argument : arguments) {
            Path batch = Path.of(argument), app = batch.resolve("app"), lib = batch.resolve("lib");
            compile(batch, "old", "app");
            compile(batch, "new", "lib");
            List<String> roots = list(app).stream().map(it -> it.getFileName().toString()).toList();
            for (String root : roots) {
                if (!run(root, app).equals("ran")) {
                    throw new IllegalArgumentException(root + " fails before the change: " + run(root, app));
                }
            }
            deletePackages(app, "lib");
            deletePackages(lib, "app");
            for (String root : roots) {
                System.out.println(root + " " + run(root, app, lib));
            }
        }
    }
}
