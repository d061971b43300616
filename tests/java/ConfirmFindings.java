import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodHandles.Lookup;
import java.lang.invoke.MethodType;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.TreeSet;

/**
 * Prints a line for each finding, with the errors that HotSpot raises in loading and linking the class
 * that refers, and in resolving the target from there. No code of those classes runs.
 *
 * <p>Arguments: a file with a class, a tab and a target on each line; then the jars.
 */
public class ConfirmFindings {
    interface Attempt {
        void run() throws ReflectiveOperationException;
    }

    static void note(TreeSet<String> errors, Attempt attempt) {
        try {
            attempt.run();
        } catch (ReflectiveOperationException | LinkageError | TypeNotPresentException thrown) {
            Throwable cause = thrown.getCause() instanceof LinkageError error ? error : thrown;
            errors.add(cause.getClass().getSimpleName().replace("Exception", "Error")
                    .replaceAll("ClassNotFound|TypeNotPresent", "NoClassDefFound"));
        }
    }

    static void resolve(Lookup lookup, String target, boolean isStatic) throws ReflectiveOperationException {
        Class<?> owner = lookup.findClass(target.split("#")[0]);
        if (!target.contains("#")) {
            return;
        }
        String member = target.split("#")[1], name = member.split("[:(]")[0], descriptor = member.substring(name.length());
        MethodType type = MethodType.fromMethodDescriptorString(descriptor.replace(":", "()"), lookup.lookupClass().getClassLoader());
        var handle = descriptor.startsWith(":")
                ? isStatic ? lookup.findStaticGetter(owner, name, type.returnType()) : lookup.findGetter(owner, name, type.returnType())
                : name.equals("<init>") ? lookup.findConstructor(owner, type)
                : isStatic ? lookup.findStatic(owner, name, type) : lookup.findVirtual(owner, name, type);
    }

    public static void main(String[] arguments) throws Exception {
        URL[] jars = new URL[arguments.length - 1];
        for (int i = 0; i < jars.length; i++) {
            jars[i] = Path.of(arguments[i + 1]).toUri().toURL();
        }
        ClassLoader loader = new URLClassLoader(jars, ClassLoader.getPlatformClassLoader());
        for (String line : Files.readAllLines(Path.of(arguments[0]))) {
            String[] columns = line.split("\t");
            var errors = new TreeSet<String>();
            note(errors, () -> {
                Class<?> from = Class.forName(columns[0], false, loader);
                Lookup lookup = MethodHandles.privateLookupIn(from, MethodHandles.lookup());
                // A member is confirmed to fail only if it fails both as a static one and as an instance's.
                TreeSet<String> asStatic = new TreeSet<>(), asInstance = new TreeSet<>();
                note(asStatic, () -> resolve(lookup, columns[1], true));
                note(asInstance, () -> resolve(lookup, columns[1], false));
                if (!asStatic.isEmpty() && !asInstance.isEmpty()) {
                    errors.addAll(asStatic);
                    errors.addAll(asInstance);
                }
                try {
                    // Looking for a method links the class.
                    lookup.findStatic(from, "no such method", MethodType.methodType(void.class));
                } catch (NoSuchMethodException linked) {
                }
            });
            System.out.println(String.join(" ", errors));
        }
    }
}
